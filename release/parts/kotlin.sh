# A Kotlin application's tools are called as Kotlin would call them.

build_today
build_app kotlin "$today" "$(boot_of "$today")" package
start_model
expect "a coroutine reaches a suspend tool with a value class and a default argument" \
	'Reserve an article. | {"sku":"A-1","count":5}' "$(run_app -jar "$app/target/app.jar" "$model")"
expect "the warning of a missing description has the cure for Kotlin" 1 \
	"$(grep -c "no description.*restock.*Kotlin's comments are not read" "$work/app.log")"
