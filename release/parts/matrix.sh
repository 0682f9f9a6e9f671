# An application runs on each supported Boot and Java version: on the command line, on MVC and on WebFlux.

# check_weather BOOT JAVA KIND. The stand-in answers with the tool's description and result, so one line shows the whole path.
check_weather() {
	local boot=$1 java=$2 kind=$3 threads=platform answer
	((java < 21)) || threads=virtual
	build_app weather "$today" "$boot" -P "$kind" -Djava.version="$java" package
	if [[ $kind == none ]]; then
		answer=$(run_app -jar "$app/target/app.jar" "$model")
	else
		start weather "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 -jar "$app/target/app.jar" "$model"
		answer=$(curl --silent --fail --noproxy '*' --max-time 60 "http://127.0.0.1:$(port_of weather)/ask") \
			|| fail "Boot $boot, Java $java, web application type $kind gave no answer" "$work/weather.log"
		stop weather
	fi
	expect "an application answers on Boot $boot, Java $java, web application type $kind" \
		"Get the weather in a city. | 3 degrees in Oslo, Boot $boot, Java $java, $kind, $threads" "$answer"
}

build_today
start_model
for java in ${JAVA_VERSIONS:-17 25}; do
	if ! home=$(jdk "$java"); then
		echo "skipped: the Java $java half of the matrix, since there is no JDK $java. Install one, or set JAVA_${java}_HOME."
		continue
	fi
	for boot in ${BOOT_VERSIONS:-4.0.10 4.2.0}; do
		for kind in ${WEB_TYPES:-none servlet reactive}; do
			JAVA_HOME=$home check_weather "$boot" "$java" "$kind"
		done
	done
done
