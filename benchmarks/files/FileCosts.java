import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

import com.sun.management.ThreadMXBean;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.model.Media;
import dev.toolcall.model.http.HttpChatModel;
import dev.toolcall.model.http.Protocol;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolRegistry;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.core.io.FileSystemResource;

/**
 * What a file costs: a stored run of two turns with one PDF, against a mock on loopback
 * that reads each request and keeps none.
 */
public class FileCosts {

	private static final int MB = 1 << 20;

	private static final int AT_ONCE = 20;

	private static final String CALL = """
			{"choices":[{"message":{"tool_calls":[{"id":"c1","function":{"name":"book","arguments":"{}"}}]},\
			"finish_reason":"tool_calls"}]}""";

	private static final String ANSWER = """
			{"choices":[{"message":{"content":"Booked"},"finish_reason":"stop"}]}""";

	private static final AtomicLong received = new AtomicLong();

	/** Holds each request until all the runs have sent theirs. */
	private static volatile CyclicBarrier together = new CyclicBarrier(1);

	public static void main(String[] args) throws Exception {
		System.setProperty("sun.net.httpserver.nodelay", "true");
		HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 100);
		server.createContext("/", FileCosts::answer);
		server.setExecutor(Executors.newCachedThreadPool());
		server.start();
		HttpChatModel model = HttpChatModel.builder()
			.baseUrl("http://127.0.0.1:" + server.getAddress().getPort() + "/v1")
			.protocol(Protocol.CHAT_COMPLETIONS)
			.model("mock")
			.build();
		ChatRequest request = ChatOrchestrator.builder(model, ToolRegistry.create())
			.build()
			.request()
			.withTools(new Ledger());
		int status = 1;
		try {
			Path small = pdf(MB);
			Path large = pdf(10 * MB);
			measure(request, small, 30);
			measure(request, large, 5);
			double[] one = measure(request, small, 21);
			double[] ten = measure(request, large, 21);
			System.out.printf("1 MB: %.1f ms, %.1f MB allocated%n10 MB: %.1f ms, %.1f MB allocated%nratio: %.1f, %.1f%n",
					one[0], one[1], ten[0], ten[1], ten[0] / one[0], ten[1] / one[1]);
			atOnce(request, large);
			status = 0;
		}
		catch (Throwable ex) {
			ex.printStackTrace();
		}
		System.exit(status);
	}

	/** Returns the median milliseconds of a run, and the mean megabytes that it allocates. */
	private static double[] measure(ChatRequest request, Path file, int runs) {
		ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
		long before = threads.getTotalThreadAllocatedBytes();
		double[] millis = new double[runs];
		for (int i = 0; i < runs; i++) {
			long start = System.nanoTime();
			run(request, file).block();
			millis[i] = (System.nanoTime() - start) / 1e6;
		}
		Arrays.sort(millis);
		return new double[] { millis[runs / 2], (threads.getTotalThreadAllocatedBytes() - before) / (double) runs / MB };
	}

	private static void atOnce(ChatRequest request, Path file) throws Exception {
		AtomicLong live = new AtomicLong();
		together = new CyclicBarrier(AT_ONCE, () -> {
			System.gc();
			live.accumulateAndGet(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), Math::max);
		});
		received.set(0);
		Flux.range(0, AT_ONCE).flatMap((i) -> run(request, file)).blockLast();
		if (received.get() < 2 * AT_ONCE * Files.size(file) * 4 / 3) {
			throw new IllegalStateException("Not every request had its file");
		}
		System.out.printf("%d runs at once with 10 MB each: %d MB live, in a heap of %d MB%n", AT_ONCE, live.get() / MB,
				Runtime.getRuntime().maxMemory() / MB);
	}

	private static Mono<?> run(ChatRequest request, Path file) {
		return request.conversation(UUID.randomUUID().toString())
			.user("Book this", Media.of(new FileSystemResource(file)))
			.callAsync()
			.filter((result) -> result.text().equals("Booked") && result.toolResults().get(0).success())
			.single();
	}

	private static void answer(HttpExchange exchange) {
		try (exchange) {
			long length = Long.parseLong(exchange.getRequestHeaders().getFirst("Content-Length"));
			byte[] buffer = new byte[64 * 1024];
			for (long left = length - 400; left > 0;) {
				left -= exchange.getRequestBody().readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
			}
			String end = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
			received.addAndGet(length);
			together.await(1, TimeUnit.MINUTES);
			byte[] reply = (end.contains("tool_call_id") ? ANSWER : CALL).getBytes(StandardCharsets.UTF_8);
			exchange.getResponseHeaders().set("Content-Type", "application/json");
			exchange.sendResponseHeaders(200, reply.length);
			exchange.getResponseBody().write(reply);
		}
		catch (Exception ex) {
			throw new IllegalStateException(ex);
		}
	}

	private static Path pdf(int size) throws Exception {
		byte[] bytes = new byte[size];
		new Random(size).nextBytes(bytes);
		ByteBuffer.wrap(bytes).put("%PDF-1.4\n".getBytes(StandardCharsets.US_ASCII));
		Path file = Files.createTempFile("toolcall", ".pdf");
		file.toFile().deleteOnExit();
		return Files.write(file, bytes);
	}

	public static class Ledger {

		@Tool("Book the invoice")
		public void book() {
		}

	}

}
