package dev.toolcall.benchmark.toolcall;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Worker;
import dev.toolcall.chat.ChatOrchestrator;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/** toolcall with its default settings. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
public class ToolcallApplication {

	public static void main(String[] args) {
		Worker.run(ToolcallApplication.class, args);
	}

	@Bean
	Contender contender(ChatOrchestrator orchestrator, Job job) {
		return new ToolcallContender(orchestrator, job.mode());
	}

}
