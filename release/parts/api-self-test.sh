# The API check fails on each kind of break, and on nothing that is allowed.

# The samples use the released @Internal, to show that it can be seen in a jar.
build_release "${releases[0]}"
tool ApiSelfTest "$(jar_of "$released")" "$work/api-self-test" || fail "the API check misjudges a change"
