# Builds the applications in apps/, which know nothing of our build.

# build_app NAME BUILD BOOT_VERSION MAVEN_ARGUMENT...: sets $app to the directory where it was built.
build_app() {
	local version
	version=$(version_of "$2")
	app=$work/app-$1-$version
	rm -rf "$app"
	cp -r "$here/apps/$1" "$app"
	sed -i "s/@boot.version@/$3/; s/@toolcall.version@/$version/" "$app/pom.xml"
	maven -f "$app/pom.xml" "${@:4}"
}

# boot_of BUILD: the version of Boot that it was built with.
boot_of() {
	sed -n 's:.*<spring-boot.version>\(.*\)</spring-boot.version>:\1:p' "$1/pom.xml"
}

# run_app JAVA_ARGUMENT...: runs an application to its end, and prints its lines that begin with "> ".
run_app() {
	timeout 120 "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -Dfile.encoding=UTF-8 "$@" > "$work/app.log" 2>&1 \
		|| fail "the application failed, or did not exit by itself" "$work/app.log"
	sed -n 's/^> //p' "$work/app.log"
}
