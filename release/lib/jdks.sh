# Finds JDKs, for .ci/run too.

# jdk VERSION: prints its home, or fails if there is none.
jdk() {
	local variable="JAVA_$1_HOME" home
	for home in "${!variable:-}" "${JAVA_HOME:-}" "${JDK_DIRECTORY:-/usr/lib/jvm}"/*; do
		if [[ -x $home/bin/javac ]] && grep -qsE "^JAVA_VERSION=\"$1[.\"]" "$home/release"; then
			echo "$home"
			return
		fi
	done
	return 1
}
