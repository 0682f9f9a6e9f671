package dev.toolcall.benchmark.driver;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;

/** Sums up a flight recording: where the CPU samples and the allocations fall. */
record HotSpots(Path recording) {

	private static final int ROWS = 12;

	void print() throws IOException {
		Map<String, Double> running = new HashMap<>();
		Map<String, Double> callers = new HashMap<>();
		Map<String, Double> allocators = new HashMap<>();
		Set<Long> sampled = new HashSet<>();
		List<RecordedEvent> events = new ArrayList<>(RecordingFile.readAllEvents(this.recording));
		events.sort(Comparator.comparing(RecordedEvent::getStartTime));
		for (RecordedEvent event : events) {
			String type = event.getEventType().getName();
			List<RecordedFrame> frames = (event.getStackTrace() != null) ? event.getStackTrace().getFrames()
					: List.of();
			if (frames.isEmpty()) {
				continue;
			}
			if (type.equals("jdk.ExecutionSample")) {
				running.merge(name(frames.get(0)), 1.0, Double::sum);
				callers.merge(nearestOfOurs(frames), 1.0, Double::sum);
			}
			// A thread's first sample weighs all that it allocated before the recording.
			else if (type.equals("jdk.ObjectAllocationSample") && !sampled.add(event.getThread().getId())) {
				allocators.merge(nearestOfOurs(frames), (double) event.getLong("weight"), Double::sum);
			}
		}
		System.out.printf("%n%s%n", this.recording);
		print("CPU in Java code, by the method that ran", running);
		print("CPU in Java code, by toolcall's nearest method", callers);
		print("Allocation, by toolcall's nearest method", allocators);
	}

	private static String nearestOfOurs(List<RecordedFrame> frames) {
		return frames.stream()
			.map(HotSpots::name)
			.filter((name) -> name.startsWith("dev.toolcall.") && !name.startsWith("dev.toolcall.benchmark.")
					&& !name.contains("$$Lambda"))
			.findFirst()
			.orElse("(none on the stack)");
	}

	private static String name(RecordedFrame frame) {
		return frame.getMethod().getType().getName() + "." + frame.getMethod().getName();
	}

	private static void print(String title, Map<String, Double> weights) {
		double total = weights.values().stream().mapToDouble(Double::doubleValue).sum();
		Table table = new Table("%", "method");
		weights.entrySet()
			.stream()
			.sorted(Map.Entry.<String, Double>comparingByValue().reversed())
			.limit(ROWS)
			.forEach((entry) -> table.add(100 * entry.getValue() / total, entry.getKey()));
		table.print(title);
	}

}
