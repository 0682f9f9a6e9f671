package dev.toolcall.chat;

import java.util.LinkedHashMap;
import java.util.Map;

import dev.toolcall.history.Fit;
import org.jspecify.annotations.Nullable;

/**
 * What fitted in the latest conversations that the application keeps itself. They have no
 * id, and are known by a hash of how they begin. Only sizes are kept, so two that begin
 * alike learn nothing of each other's words.
 */
final class RecentFits {

	private static final int CAPACITY = 10_000;

	private final Map<Integer, Fit> fits = new LinkedHashMap<>(16, 0.75f, true);

	private volatile boolean used;

	boolean isEmpty() {
		return !this.used;
	}

	synchronized @Nullable Fit get(int beginning) {
		return this.fits.get(beginning);
	}

	synchronized void put(int beginning, Fit fit) {
		this.used = true;
		this.fits.put(beginning, fit.at(null));
		if (this.fits.size() > CAPACITY) {
			this.fits.remove(this.fits.keySet().iterator().next());
		}
	}

}
