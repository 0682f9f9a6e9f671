<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
		xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
	<modelVersion>4.0.0</modelVersion>

	<parent>
		<groupId>dev.toolcall</groupId>
		<artifactId>toolcall-build</artifactId>
		<version>0.1.0-SNAPSHOT</version>
	</parent>

	<artifactId>benchmarks</artifactId>
	<packaging>pom</packaging>
	<name>benchmarks</name>
	<description>Measures toolcall beside its peers. Not published.</description>

	<modules>
		<module>harness</module>
		<module>driver</module>
		<module>floor</module>
		<module>toolcall</module>
		<module>toolcall-jdbc</module>
		<module>soak</module>
		<module>crash</module>
		<module>spring-ai</module>
		<module>langchain4j</module>
		<module>secured</module>
		<module>mvc</module>
		<module>webflux</module>
		<module>spring-ai-mcp</module>
	</modules>

	<properties>
		<maven.install.skip>true</maven.install.skip>
		<maven.deploy.skip>true</maven.deploy.skip>
		<maven.javadoc.skip>true</maven.javadoc.skip>
		<maven.source.skip>true</maven.source.skip>
		<langchain4j.version>1.24.0</langchain4j.version>
		<picocli.version>4.7.7</picocli.version>
		<spring-ai.version>2.0.2</spring-ai.version>
	</properties>
</project>
