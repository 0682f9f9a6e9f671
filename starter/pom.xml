<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
		xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
	<modelVersion>4.0.0</modelVersion>

	<parent>
		<groupId>dev.toolcall</groupId>
		<artifactId>toolcall-build</artifactId>
		<version>0.1.0-SNAPSHOT</version>
	</parent>

	<artifactId>toolcall-spring-boot-starter</artifactId>
	<name>toolcall-spring-boot-starter</name>
	<description>Starter that lets a language model call an application's own methods.</description>

	<dependencies>
		<dependency>
			<groupId>dev.toolcall</groupId>
			<artifactId>toolcall-spring-boot-autoconfigure</artifactId>
			<version>${project.version}</version>
			<exclusions>
				<!-- No schema is read from YAML, and Spring would start to answer web requests in it. -->
				<exclusion>
					<groupId>tools.jackson.dataformat</groupId>
					<artifactId>jackson-dataformat-yaml</artifactId>
				</exclusion>
			</exclusions>
		</dependency>
		<dependency>
			<groupId>org.springframework.boot</groupId>
			<artifactId>spring-boot-starter-webclient</artifactId>
			<exclusions>
				<!-- HTTP/3 is off unless an application asks for it, and its native libraries weigh 12 MB. -->
				<exclusion>
					<groupId>io.netty</groupId>
					<artifactId>netty-codec-native-quic</artifactId>
				</exclusion>
			</exclusions>
		</dependency>
		<dependency>
			<groupId>org.springframework.boot</groupId>
			<artifactId>spring-boot-starter-validation</artifactId>
		</dependency>
	</dependencies>

	<build>
		<plugins>
			<plugin>
				<artifactId>maven-jar-plugin</artifactId>
				<configuration>
					<archive>
						<addMavenDescriptor>false</addMavenDescriptor>
						<manifestEntries>
							<Automatic-Module-Name>dev.toolcall.starter</Automatic-Module-Name>
							<Implementation-Version>${project.version}</Implementation-Version>
						</manifestEntries>
					</archive>
				</configuration>
			</plugin>
			<plugin>
				<groupId>org.codehaus.mojo</groupId>
				<artifactId>flatten-maven-plugin</artifactId>
			</plugin>
		</plugins>
	</build>
</project>
