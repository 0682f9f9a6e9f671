package dev.toolcall.benchmark.crash;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Two nodes that serve. Spares start meanwhile and take the places of those that are
 * killed, so that there are always two to race.
 */
public final class Cluster implements AutoCloseable {

	private static final int LONGEST_WAIT_MILLIS = 1000;

	/** A node lives for seconds, so only its start counts. */
	private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1", "-XX:CompileThresholdScaling=5",
			"-XX:+UseSerialGC", "-Xmn128m", "-XX:-UsePerfData", "-Xlog:cds=off",
			"-Dspring.backgroundpreinitializer.ignore=true", "-Dio.netty.jfr.enabled=false",
			"-Dreactor.netty.native=false", "-Dio.netty.leakDetection.level=disabled");

	private final Function<List<String>, ProcessBuilder> jvm;

	private final Path directory;

	private final List<Node> all = new ArrayList<>();

	private final Deque<Node> spares = new ArrayDeque<>();

	private final AtomicReferenceArray<Node> serving = new AtomicReferenceArray<>(2);

	private int kills;

	private int busyKills;

	/**
	 * Create a cluster with no nodes yet.
	 * @param jvm gives a node's command, with further options for its JVM
	 * @param directory where the logs and the archive of classes go
	 */
	public Cluster(Function<List<String>, ProcessBuilder> jvm, Path directory) {
		this.jvm = jvm;
		this.directory = directory;
	}

	/**
	 * Put one node through some work, and keep its classes for the others to start from.
	 */
	public void train(Runnable work) throws IOException, InterruptedException {
		Files.deleteIfExists(archive());
		Node node = launch("-XX:ArchiveClassesAtExit=").started();
		this.serving.set(0, node);
		this.serving.set(1, node);
		work.run();
		node.stop();
	}

	public void start() throws IOException, InterruptedException {
		addSpare();
		addSpare();
		this.serving.set(0, takeSpare());
		this.serving.set(1, takeSpare());
	}

	/** Wait a random time, and kill one node or both. */
	public void strike(Random random, boolean both) throws IOException, InterruptedException {
		int first = random.nextInt(2);
		List<Node> fresh = both ? List.of(takeSpare(), takeSpare()) : List.of(takeSpare());
		Thread.sleep(random.nextInt(LONGEST_WAIT_MILLIS));
		for (int i = 0; i < fresh.size(); i++) {
			this.busyKills += this.serving.getAndSet((first + i) % 2, fresh.get(i)).kill() ? 1 : 0;
			this.kills++;
		}
	}

	public int kills() {
		return this.kills;
	}

	/** Return how many kills met a request that was under way. */
	public int busyKills() {
		return this.busyKills;
	}

	/** Return one node for even numbers, and the other for odd ones. */
	Node node(int number) {
		return this.serving.get(Math.floorMod(number, 2));
	}

	private Node takeSpare() throws IOException, InterruptedException {
		Node node = this.spares.remove().started();
		addSpare();
		return node;
	}

	private void addSpare() throws IOException {
		this.spares.add(launch("-XX:SharedArchiveFile="));
	}

	private Node launch(String archiveOption) throws IOException {
		Path log = this.directory.resolve("node-" + this.all.size() + ".log");
		Node node = new Node(
				this.jvm.apply(Stream.concat(QUICK_START.stream(), Stream.of(archiveOption + archive())).toList())
					.redirectErrorStream(true)
					.redirectOutput(log.toFile())
					.start(),
				log);
		this.all.add(node);
		return node;
	}

	private Path archive() {
		return this.directory.resolve("classes.jsa");
	}

	@Override
	public void close() {
		this.all.forEach(Node::kill);
	}

}
