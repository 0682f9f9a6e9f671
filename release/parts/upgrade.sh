# An application that was compiled against a release runs on today's jar, and goes on with what that release stored.

# shop BUILD STEP...: runs the classes that were compiled against the release, on that build's jars.
shop() {
	local version
	version=$(version_of "$1")
	run_app -cp "$classes:$(< "$work/app-shop-$version/target/classpath")" example.Shop "$model" "$database" \
		"--shop.library-version=$version" "${@:2}"
}

build_today
start_model
for release in "${releases[@]}"; do
	build_release "$release"
	build_app shop "$today" "$(boot_of "$released")" "${write_classpath[@]}"
	build_app shop "$released" "$(boot_of "$released")" compile "${write_classpath[@]}"
	classes=$app/target/classes
	start_database

	stored=$(shop "$released" --toolcall.conversations.initialize-schema=always ask:a ask:b refund:b show:a show:b)
	expect "$release stores conversations, and a call that waits" "$(< "$here/apps/shop/expected/begun")" \
		"$(grep -v '^show' <<< "$stored")"

	# The tables stay as the release made them.
	upgraded=$(shop "$today" show:a show:b recall:a approve:b recall:b ask:c show:a show:b show:c)
	shown=$(grep -c '^show' <<< "$stored")
	expect "today's jar reads all that $release stored" "$(grep '^show' <<< "$stored")" "$(head -n "$shown" <<< "$upgraded")"
	expect "today's jar continues those conversations, and approves the call" "$(< "$here/apps/shop/expected/continued")" \
		"$(grep -v '^show' <<< "$upgraded")"

	rolled_back=$(shop "$released" show:a show:b show:c)
	expect "$release reads the ordinary conversations that today's jar wrote" \
		"$(grep '^show' <<< "$upgraded" | tail -n "+$((shown + 1))")" "$rolled_back"
done
stop database
