package dev.toolcall.benchmark.soak;

import java.util.List;

import dev.toolcall.benchmark.harness.Trial;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.tool.Tool;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** Adds the soak to the toolcall application, when this module is on its class path. */
@AutoConfiguration
@Import({ Tally.class, ModelWatch.class })
public class SoakAutoConfiguration {

	@Bean(Trial.SOAK)
	Trial soak(ChatOrchestrator orchestrator, Tally tally, Environment environment) {
		return (contender, job) -> {
			Endpoints endpoints = new Endpoints(environment.getRequiredProperty("local.server.port", Integer.class));
			return new Soak(tally, List.of(new OwnCodeWay(orchestrator, tally), new ChatWay(endpoints, tally),
					new McpWay(endpoints, tally)))
				.run(job);
		};
	}

	/** The MCP server streams only the answer to a slow call. */
	@Tool(description = "Wait a while", idempotent = true)
	String linger(int millis) throws InterruptedException {
		Thread.sleep(millis);
		return "Waited " + millis;
	}

}
