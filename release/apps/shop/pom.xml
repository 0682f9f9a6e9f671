<?xml version="1.0" encoding="UTF-8"?>
<!-- A user's application, which knows nothing of our build. release/check fills in the two versions. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
		xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
	<modelVersion>4.0.0</modelVersion>

	<parent>
		<groupId>org.springframework.boot</groupId>
		<artifactId>spring-boot-starter-parent</artifactId>
		<version>@boot.version@</version>
		<relativePath/>
	</parent>

	<groupId>example</groupId>
	<artifactId>shop</artifactId>
	<version>1</version>

	<properties>
		<maven.compiler.proc>full</maven.compiler.proc>
	</properties>

	<dependencies>
		<dependency>
			<groupId>dev.toolcall</groupId>
			<artifactId>toolcall-spring-boot-starter</artifactId>
			<version>@toolcall.version@</version>
		</dependency>
		<dependency>
			<groupId>org.springframework.boot</groupId>
			<artifactId>spring-boot-starter-jdbc</artifactId>
		</dependency>
		<dependency>
			<groupId>org.postgresql</groupId>
			<artifactId>postgresql</artifactId>
		</dependency>
	</dependencies>
</project>
