# How a part says what it found.

# fail MESSAGE [LOG]
fail() {
	[[ -z ${2:-} ]] || tail -n 60 "$2" >&2
	echo "Release check failed: $1" >&2
	exit 1
}

# expect WHAT EXPECTED ACTUAL
expect() {
	diff --unified --label expected --label actual <(echo "$2") <(echo "$3") >&2 || fail "expected that $1"
	echo "ok: $1"
}
