# What is published is complete, forces nothing on its users, and can be built again to the same bytes.

build_today
unpack "$tree" "$work/again"
build "$work/again" package
for file in "$today"/{autoconfigure,starter}/target/{*.jar,.flattened-pom.xml}; do
	name=${file#"$today"/}
	cmp --quiet "$file" "$work/again/$name" || fail "two builds of $name differ"
done
for name in sources javadoc; do
	[[ -f $(jar_of "$today" "-$name") ]] || fail "there is no $name jar"
done
for name in autoconfigure starter; do
	! grep -qE '<(parent|dependencyManagement|repositories)>' "$today/$name/target/.flattened-pom.xml" \
		|| fail "the POM of $name forces something on its users"
	unzip -p "$today/$name/target/toolcall-spring-boot-$name-$(version_of "$today").jar" META-INF/MANIFEST.MF \
		| grep '^Automatic-Module-Name' > /dev/null || fail "$name has no module name"
done
echo "ok: the artifacts are complete, and two builds give the same bytes"
