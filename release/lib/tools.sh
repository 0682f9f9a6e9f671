# Runs the programs in tools/.

# Sets $tools to a command that takes a main class and its arguments.
build_tools() {
	[[ -z ${tools:-} ]] || return 0
	maven -f "$here/tools/pom.xml" process-test-classes "${write_classpath[@]}"
	tools=("$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -cp "$here/tools/target/classes:$(< "$here/tools/target/classpath")")
}

# tool CLASS ARGUMENT...
tool() {
	build_tools
	"${tools[@]}" "release.$1" "${@:2}"
}
