# An application with JPA, Lombok, Flyway, Spring Security and Prometheus works as its authors would expect.

# get_support PATH CURL_ARGUMENT...
get_support() {
	curl --silent --fail --noproxy '*' --max-time 60 --user ada:pw --get "${@:2}" "http://127.0.0.1:$(port_of support)$1" \
		|| fail "the support application gave no answer to $*" "$work/support.log"
}

# ask_support CONVERSATION TEXT
ask_support() {
	get_support /ask --data-urlencode "conversation=$1" --data-urlencode "text=$2"
}

# Our scripts become Flyway's migrations, as the manual says.
copy_migrations() {
	local script version=1 scripts=$today/autoconfigure/src/main/resources/dev/toolcall/conversation
	rm -rf "$work/migrations"
	mkdir "$work/migrations"
	for script in "$scripts"/schema-postgresql.sql "$scripts"/schema-postgresql-*.sql; do
		cp "$script" "$work/migrations/V$((++version))__toolcall.sql"
	done
}

build_today
build_app support "$today" "$(boot_of "$today")" package
copy_migrations
start_model
start_database
start support "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -Duser.timezone=Europe/Berlin -jar "$app/target/app.jar" \
	"$model" "$database" --spring.flyway.locations="classpath:db/migration,filesystem:$work/migrations" \
	--spring.security.user.name=ada --spring.security.user.password=pw

expect "a Lombok bean keeps its default, and the saved entity is written without its back reference" \
	'Open a ticket. | {"due":"2026-03-01","id":1,"notes":[{"id":1,"text":"From ada","ticket":"[shown above]"}],"priority":3,"subject":"Late"}' \
	"$(ask_support first 'open {"complaint":{"subject":"Late"}}')"
expect "a tool that the user may not call is not offered" 'missing' "$(ask_support second 'purge {}' | cut -d ' ' -f 1)"
expect "a page of entities has what was loaded" \
	'List the tickets. | {"page":0,"size":5,"totalElements":1,"totalPages":1,"hasNext":false,"content":[{"due":"2026-03-01","id":1,"notes":"[not loaded]","priority":3,"subject":"Late"}]}' \
	"$(ask_support third 'list {"page":{"size":5}}')"
days='[{"due":"2026-03-01"}]'
expect "a day stays that day in Berlin" "List the days on which tickets are due. | $days" "$(ask_support fourth 'days {}')"
expect "the prompt comes from its file, and the conversation from Flyway's tables" \
	"You work at a help desk. / days {} / calls days / $days / List the days on which tickets are due. | $days / Thanks" \
	"$(ask_support fourth Thanks)"
expect "Prometheus counts the call" 1 \
	"$(get_support /actuator/prometheus | sed -n 's/^gen_ai_execute_tool_duration_seconds_count{.*gen_ai_tool_name="open".*} //p')"
expect "the misplaced setting gets our only warning at start-up" "Did you mean toolcall.options.temperature?" \
	"$(sed -nE '/Started Support/q; / WARN .* (dev\.toolcall|d\.t(oolcall)?)\./ { s/.*no effect\. //; p }' "$work/support.log")"
stop support
