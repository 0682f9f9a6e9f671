package dev.toolcall.benchmark.floor;

import java.net.URI;

import dev.toolcall.benchmark.harness.Contender;
import dev.toolcall.benchmark.harness.Job;
import dev.toolcall.benchmark.harness.Worker;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.MediaType;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.WebClient;

/** Posts prepared bytes and parses the replies. It runs no tool. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
public class FloorApplication {

	public static void main(String[] args) {
		Worker.run(FloorApplication.class, args);
	}

	@Bean
	Contender contender(WebClient.Builder builder, Job job) {
		ConnectionProvider pool = ConnectionProvider.builder("floor")
			.maxConnections(10_000)
			.pendingAcquireMaxCount(-1)
			.lifo()
			.build();
		WebClient client = builder.clientConnector(new ReactorClientHttpConnector(HttpClient.create(pool))).build();
		URI uri = URI.create(job.baseUrl() + "/chat/completions");
		return (script) -> {
			Mono<String> turns = Mono.empty();
			for (byte[] body : Requests.of(script)) {
				turns = turns.then(Mono.defer(() -> post(client, uri, body)));
			}
			return turns::toFuture;
		};
	}

	private static Mono<String> post(WebClient client, URI uri, byte[] body) {
		return client.post()
			.uri(uri)
			.contentType(MediaType.APPLICATION_JSON)
			.bodyValue(body)
			.retrieve()
			.bodyToFlux(DataBuffer.class)
			.collect(ReplyText::new, ReplyText::add)
			.map(ReplyText::finish);
	}

}
