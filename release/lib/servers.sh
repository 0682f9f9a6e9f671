# Starts and stops servers, all on loopback.

declare -A servers=()

# start NAME COMMAND...: waits until the command has written its port to $PORTFILE.
start() {
	local name=$1
	rm -f "$work/$name.port"
	PORTFILE=$work/$name.port "${@:2}" > "$work/$name.log" 2>&1 &
	servers[$name]=$!
	for _ in $(seq 600); do
		[[ ! -s $work/$name.port ]] || return 0
		kill -0 "${servers[$name]}" 2> /dev/null || break
		sleep 0.2
	done
	fail "$name did not start" "$work/$name.log"
}

stop() {
	kill "${servers[$1]}" 2> /dev/null || true
	wait "${servers[$1]}" || true
	unset "servers[$1]"
}

stop_all() {
	local name
	for name in "${!servers[@]}"; do stop "$name"; done
}

port_of() {
	cat "$work/$1.port"
}

# Sets $model to the argument that points an application at the stand-in for a model.
start_model() {
	build_tools
	[[ -v servers[model] ]] || start model "${tools[@]}" release.StandIn
	model=--toolcall.base-url=http://127.0.0.1:$(port_of model)/v1
}

# Sets $database to the argument that points an application at an empty PostgreSQL.
start_database() {
	build_tools
	[[ ! -v servers[database] ]] || stop database
	start database "${tools[@]}" release.Postgres
	database="--spring.datasource.url=jdbc:postgresql://127.0.0.1:$(port_of database)/postgres?user=postgres"
}
