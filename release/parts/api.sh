# What was written against a release still compiles and links, and its properties still exist.

build_today
for release in "${releases[@]}"; do
	build_release "$release"
	tool ApiCheck "$(jar_of "$released")" "$(< "$released/autoconfigure/target/classpath")" \
		"$(jar_of "$today")" "$(< "$today/autoconfigure/target/classpath")" \
		|| fail "this breaks programs that were written against $release"
	echo "ok: the API and the properties of $release are kept"
done
