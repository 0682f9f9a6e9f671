package dev.toolcall.model.http;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

import dev.toolcall.model.wire.Json;
import dev.toolcall.support.ProviderRules;
import tools.jackson.databind.JsonNode;

/**
 * A provider on a loopback socket that sends exactly the bytes that a test scripts. The
 * last answer is repeated. A request that the real provider would refuse gets a 400.
 */
public final class Provider implements AutoCloseable {

	/** Names the host that a request was meant for. */
	static final String MEANT_FOR = "Meant-For";

	private final ServerSocket server;

	private final List<String> refusals = new CopyOnWriteArrayList<>();

	private final Deque<Answer> answers = new ArrayDeque<>();

	private final List<Request> requests = new CopyOnWriteArrayList<>();

	private final Set<Socket> open = ConcurrentHashMap.newKeySet();

	private final AtomicInteger accepted = new AtomicInteger();

	private volatile String played;

	public Provider() {
		this(listen());
	}

	public Provider(ServerSocket server) {
		this.server = server;
		daemon(this::accept);
	}

	private static ServerSocket listen() {
		try {
			return new ServerSocket(0, 2000, InetAddress.getLoopbackAddress());
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	public static Answer json(String body) {
		return status(200, body, "Content-Type: application/json");
	}

	public static Answer status(int status, String body, String... headers) {
		return (out) -> out.head(status, headers).chunk(body).end();
	}

	public static Answer events(String... data) {
		return status(200, sse(data), "Content-Type: text/event-stream");
	}

	public static String sse(String... data) {
		return Arrays.stream(data)
			.map((line) -> "data: " + line.replace("\n", "") + "\n\n")
			.collect(Collectors.joining());
	}

	public synchronized Provider answer(Answer... script) {
		this.answers.clear();
		this.answers.addAll(List.of(script));
		return this;
	}

	/** Keep a provider's rules whatever the host, as a gateway in front of it would. */
	public Provider playing(String provider) {
		this.played = provider;
		return this;
	}

	public List<String> refusals() {
		return this.refusals;
	}

	private Answer answerTo(Request request) {
		String host = request.headers().getOrDefault(MEANT_FOR, "");
		List<String> refused = request.body().isEmpty() ? List.of() : ProviderRules.refusals(
				(this.played != null) ? this.played : ProviderRules.providerAt(host), request.target(), request.json());
		this.refusals.addAll(refused);
		return refused.isEmpty() ? next() : status(400, Json.object().put("error", refused.toString()).toString());
	}

	private synchronized Answer next() {
		return (this.answers.size() > 1) ? this.answers.poll() : this.answers.peek();
	}

	public int port() {
		return this.server.getLocalPort();
	}

	public String url() {
		return "http://127.0.0.1:" + port() + "/v1";
	}

	public List<Request> requests() {
		return this.requests;
	}

	public Request last() {
		return this.requests.get(this.requests.size() - 1);
	}

	public int openConnections() {
		return this.open.size();
	}

	public int acceptedConnections() {
		return this.accepted.get();
	}

	private void accept() {
		while (!this.server.isClosed()) {
			try {
				Socket socket = this.server.accept();
				this.open.add(socket);
				this.accepted.incrementAndGet();
				daemon(() -> serve(socket));
			}
			catch (IOException ex) {
				return;
			}
		}
	}

	private void serve(Socket socket) {
		try (socket) {
			socket.setTcpNoDelay(true);
			InputStream in = new BufferedInputStream(socket.getInputStream());
			for (String line = line(in); !line.isEmpty(); line = line(in)) {
				Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
				for (String header = line(in); !header.isEmpty(); header = line(in)) {
					headers.merge(header.split(":", 2)[0], header.split(":", 2)[1].strip(), (a, b) -> a + "," + b);
				}
				byte[] body = in.readNBytes(Integer.parseInt(headers.getOrDefault("content-length", "0")));
				Request request = new Request(line.split(" ")[1], headers, new String(body, StandardCharsets.UTF_8),
						System.nanoTime());
				this.requests.add(request);
				answerTo(request).write(new Out(socket));
			}
		}
		catch (Exception ex) {
			// The client or the script ended the connection.
		}
		finally {
			this.open.remove(socket);
		}
	}

	private static String line(InputStream in) throws IOException {
		StringBuilder line = new StringBuilder();
		for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
			line.append((char) next);
		}
		return line.toString().strip();
	}

	private static void daemon(Runnable work) {
		Thread thread = new Thread(work, "provider");
		thread.setDaemon(true);
		thread.start();
	}

	@Override
	public void close() throws IOException {
		this.server.close();
		for (Socket socket : this.open) {
			socket.close();
		}
	}

	public interface Answer {

		void write(Out out) throws Exception;

	}

	public record Request(String target, Map<String, String> headers, String body, long nanos) {

		public JsonNode json() {
			return Json.parse(this.body);
		}

	}

	public record Out(Socket socket) {

		public Out head(int status, String... headers) throws IOException {
			String lines = Arrays.stream(headers).map((header) -> header + "\r\n").collect(Collectors.joining());
			return raw("HTTP/1.1 " + status + " X\r\nTransfer-Encoding: chunked\r\n" + lines + "\r\n");
		}

		public Out chunk(String text) throws IOException {
			return chunks(text, Integer.MAX_VALUE);
		}

		/** The client reads each chunk as a buffer of its own. */
		public Out chunks(String text, int size) throws IOException {
			byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
			ByteArrayOutputStream all = new ByteArrayOutputStream();
			for (int at = 0, count; at < bytes.length; at += count) {
				count = Math.min(size, bytes.length - at);
				all.writeBytes((Integer.toHexString(count) + "\r\n").getBytes(StandardCharsets.US_ASCII));
				all.write(bytes, at, count);
				all.writeBytes(new byte[] { '\r', '\n' });
			}
			all.writeTo(this.socket.getOutputStream());
			return this;
		}

		public Out raw(String text) throws IOException {
			this.socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
			return this;
		}

		public void end() throws IOException {
			raw("0\r\n\r\n");
		}

		public void reset() throws IOException {
			this.socket.setSoLinger(true, 0);
			this.socket.close();
		}

		/** Send nothing more until the client hangs up. */
		public void stall() throws IOException {
			this.socket.getInputStream().transferTo(OutputStream.nullOutputStream());
		}

	}

}
