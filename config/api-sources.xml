<?xml version="1.0" encoding="UTF-8"?>
<!-- Copies the sources of the public API, for Javadoc. "release/check javadoc" holds the result against the jar. -->
<project default="copy">
	<target name="copy">
		<delete dir="${to}"/>
		<copy todir="${to}" encoding="UTF-8" includeEmptyDirs="false">
			<fileset dir="${from}" includes="**/*.java">
				<containsregexp expression="^public "/>
				<not>
					<containsregexp expression="^@Internal\b"/>
				</not>
			</fileset>
		</copy>
		<!-- Of two comments before a member's annotations, Javadoc reads the last. -->
		<replaceregexp match="^((\t+@.*\R)*\t+@Internal\b)" replace="/** @hidden */\1" flags="gm" encoding="UTF-8">
			<fileset dir="${to}"/>
		</replaceregexp>
		<copy todir="${to}">
			<fileset dir="${from}" includes="**/package-info.java">
				<present targetdir="${to}">
					<globmapper from="*/package-info.java" to="*" handledirsep="true"/>
				</present>
			</fileset>
		</copy>
	</target>
</project>
