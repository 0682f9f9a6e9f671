# Builds and installs the library: today's, and the released ones.

maven() {
	mvn --batch-mode --quiet "$@" > "$work/maven.log" 2>&1 || fail "mvn $*" "$work/maven.log"
}

# A Maven goal that leaves a module's class path in its target/classpath.
write_classpath=(org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath -Dmdep.outputFile=target/classpath)

read_releases() {
	local release format
	releases=()
	declare -gA formats
	while read -r release format; do
		[[ $format ]] || fail "release/releases gives no stored format for $release"
		releases+=("$release")
		formats[$release]=$format
	done < <(grep -vE '^(#|$)' "$here/releases")
	((${#releases[@]})) || fail "release/releases names no commit"
	for release in "${releases[@]}"; do
		git -C "$root" cat-file -e "$release^{commit}" 2> /dev/null \
			|| fail "the released commit $release is not in this clone. If it is shallow, run: git fetch --unshallow"
	done
}

# version_of BUILD
version_of() {
	sed -n 's:^\t<version>\(.*\)</version>:\1:p' "$1/pom.xml"
}

# jar_of BUILD [SUFFIX]
jar_of() {
	echo "$1/autoconfigure/target/toolcall-spring-boot-autoconfigure-$(version_of "$1")${2:-}.jar"
}

# unpack TREE DIRECTORY
unpack() {
	rm -rf "$2"
	mkdir -p "$2"
	git -C "$root" archive "$1" | tar -x -C "$2"
}

# build DIRECTORY MAVEN_ARGUMENT...: format and style are left to "mvn verify".
build() {
	maven -f "$1/pom.xml" -pl starter -am -Dmaven.test.skip -Dcheckstyle.skip -Dspring-javaformat.skip "${@:2}"
	touch "$1/built"
}

# Prints the git tree under test. The working tree goes through an index of its own, so nothing is staged.
todays_tree() {
	if [[ $subject == tree ]]; then
		GIT_INDEX_FILE=$work/index git -C "$root" read-tree HEAD
		GIT_INDEX_FILE=$work/index git -C "$root" add --all
		GIT_INDEX_FILE=$work/index git -C "$root" write-tree
	else
		git -C "$root" rev-parse 'HEAD^{tree}'
	fi
}

# Sets $today to the build under test. It is named by its sources, so that --keep never serves a stale one.
build_today() {
	[[ -z ${today:-} ]] || return 0
	tree=$(todays_tree)
	today=$work/today-$(git -C "$root" ls-tree "$tree" .mvn pom.xml autoconfigure starter | git hash-object --stdin)
	[[ ! -e $today/built ]] || return 0
	unpack "$tree" "$today"
	build "$today" install "${write_classpath[@]}"
}

# build_release COMMIT: sets $released to its build.
# It gets a version of its own, or it would replace today's artifacts in the local repository.
build_release() {
	local version
	released=$work/release-$1
	[[ ! -e $released/built ]] || return 0
	unpack "$1" "$released"
	version=$(version_of "$released")
	find "$released" -name pom.xml -exec sed -i "s:<version>$version</version>:<version>0.0.0-$1</version>:" {} +
	build "$released" -Dmaven.javadoc.skip -Dmaven.source.skip install "${write_classpath[@]}"
}
