<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN" "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is spring-javaformat's job; these are the rules that a formatter cannot keep. -->
<module name="Checker">
	<property name="charset" value="UTF-8"/>
	<module name="FileLength">
		<property name="max" value="600"/>
	</module>
	<module name="JavadocPackage"/>
	<module name="SuppressionSingleFilter">
		<property name="files" value="[\\/]src[\\/]test[\\/]"/>
		<property name="checks" value="JavadocPackage|MissingJavadocType|HideUtilityClassConstructor|MethodLength"/>
	</module>
	<module name="TreeWalker">
		<module name="AvoidStarImport"/>
		<module name="RedundantImport"/>
		<module name="UnusedImports"/>
		<module name="MissingJavadocType"/>
		<module name="EmptyCatchBlock"/>
		<module name="EmptyStatement"/>
		<module name="EqualsHashCode"/>
		<module name="FallThrough"/>
		<module name="HideUtilityClassConstructor"/>
		<module name="MethodLength">
			<property name="max" value="70"/>
		</module>
		<module name="ModifierOrder"/>
		<module name="NeedBraces"/>
		<module name="OneStatementPerLine"/>
		<module name="OneTopLevelClass"/>
		<module name="OuterTypeFilename"/>
		<module name="PackageName"/>
		<module name="RequireThis">
			<property name="checkMethods" value="false"/>
			<property name="validateOnlyOverlapping" value="false"/>
		</module>
		<module name="SimplifyBooleanExpression"/>
		<module name="SimplifyBooleanReturn"/>
		<module name="StringLiteralEquality"/>
		<module name="TodoComment">
			<property name="format" value="TODO|FIXME"/>
		</module>
		<module name="TypeName"/>
		<module name="UnusedLocalVariable"/>
		<module name="UpperEll"/>
	</module>
</module>
