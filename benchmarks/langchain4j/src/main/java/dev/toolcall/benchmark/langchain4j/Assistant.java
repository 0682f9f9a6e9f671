package dev.toolcall.benchmark.langchain4j;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

import dev.langchain4j.service.TokenStream;

/** LangChain4j chooses its mode by the return type. */
public interface Assistant {

	String ask(String question);

	CompletableFuture<String> askAsync(String question);

	TokenStream tokens(String question);

	Flow.Publisher<String> publish(String question);

}
