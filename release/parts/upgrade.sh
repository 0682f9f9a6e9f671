# An application that was compiled against a release runs on today's jar, and goes on with what that release stored.
# Then it is rolled back, and upgraded again.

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

	# The tables stay as the release made them: none of today's further scripts is run.
	upgraded=$(shop "$today" show:a show:b recall:a approve:b recall:b ask:c show:a show:b show:c)
	shown=$(grep -c '^show' <<< "$stored")
	expect "today's jar reads all that $release stored" "$(grep '^show' <<< "$stored")" "$(head -n "$shown" <<< "$upgraded")"
	expect "today's jar continues those conversations, and approves the call, on $release's tables" "$(< "$here/apps/shop/expected/continued")" \
		"$(grep -v '^show' <<< "$upgraded")"

	rolled_back=$(shop "$released" show:a show:b show:c)
	expect "$release reads the ordinary conversations that today's jar wrote" \
		"$(grep '^show' <<< "$upgraded" | tail -n "+$((shown + 1))")" "$rolled_back"

	# Now with today's further scripts. The call in e waits with a context value, which takes format 2.
	waiting=$(shop "$today" --toolcall.conversations.initialize-schema=always return:d refund:e show:e)
	if ((formats[$release] >= 2)); then
		expect "$release runs a call that today's jar stored in format 2, with its context" \
			"paid: 12.50 on order 17 from till north" "$(shop "$released" approve:e | grep '^paid')"
		continue
	fi
	rolled_back=$(shop "$released" --toolcall.conversations.initialize-schema=always recall:c approve:d try:e show:c show:d)
	expect "$release continues today's ordinary conversations, and refuses a later format" \
		"$(< "$here/apps/shop/expected/rolled-back")" "$(grep -v '^show' <<< "$rolled_back")"

	upgraded=$(shop "$today" show:e show:c show:d approve:e)
	expect "today's jar finds the refused conversation as it was, and reads what $release added" \
		"$(grep '^show' <<< "$waiting"; grep '^show' <<< "$rolled_back")" "$(grep '^show' <<< "$upgraded")"
	expect "today's jar runs the call that $release refused, with its context" \
		"paid: 12.50 on order 17 from till north" "$(grep '^paid' <<< "$upgraded")"
done
stop database
