<?xml version="1.0" encoding="UTF-8"?>
<configuration>
	<appender name="errors" class="ch.qos.logback.core.ConsoleAppender">
		<target>System.err</target>
		<encoder>
			<pattern>%level %logger{0}: %message%n</pattern>
		</encoder>
	</appender>
	<root level="WARN">
		<appender-ref ref="errors"/>
	</root>
</configuration>
