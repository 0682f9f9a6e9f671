# The Javadoc has the public API, and nothing else.

build_today
build_tools
rm -rf "$work/javadoc"
unzip -q "$(jar_of "$today" -javadoc)" -d "$work/javadoc"
api=$(tool ApiTypes "$(jar_of "$today")" | tr '.$' '/.' | sort)
pages=$(find "$work/javadoc" -path "$work/javadoc/dev/*.html" -printf '%P\n' | sed 's/\.html$//')

expect "the Javadoc has a page for each public API type, and for no other" "$api" "$(grep -v /package- <<< "$pages" | sort)"
expect "the Javadoc lists only the packages of those types" \
	"$(xargs dirname <<< "$api" | sort -u)" "$(xargs dirname <<< "$pages" | sort -u)"
# @Internal is @Documented, so a member that has it would show it in its signature.
expect "the Javadoc shows no @Internal member" "" \
	"$(grep -rlF '>@Internal</a>' "$work/javadoc" || true)"
