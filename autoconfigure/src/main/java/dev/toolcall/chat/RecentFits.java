package dev.toolcall.chat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.history.Fit;
import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import org.jspecify.annotations.Nullable;

/**
 * What fitted in the latest histories that the application keeps itself. They have no id,
 * so each is known by a hash of all its messages, and learns only from one that it
 * continues. Its first message would not do: many users begin alike, and one of them
 * would narrow the prompts of all the others.
 */
final class RecentFits {

	private static final int CAPACITY = 10_000;

	/** Large and odd, so that each message stirs all the bits. */
	private static final long FACTOR = 0x9E3779B97F4A7C15L;

	private final Map<Long, Fit> fits = new LinkedHashMap<>(16, 0.75f, true);

	private volatile boolean used;

	boolean isEmpty() {
		return !this.used;
	}

	/** Return what fitted in the longest history that these messages begin with. */
	@Nullable Fit get(List<Message> messages) {
		long[] hashes = hashes(messages);
		synchronized (this.fits) {
			Fit fit = null;
			for (int i = hashes.length - 1; i > 0 && fit == null; i--) {
				fit = this.fits.get(hashes[i]);
			}
			return fit;
		}
	}

	void put(List<Message> messages, Fit fit) {
		long hash = hashes(messages)[messages.size()];
		synchronized (this.fits) {
			this.used = true;
			this.fits.put(hash, fit.at(null));
			if (this.fits.size() > CAPACITY) {
				this.fits.remove(this.fits.keySet().iterator().next());
			}
		}
	}

	/** Hash each beginning, without its system messages, which may hold the date. */
	private static long[] hashes(List<Message> messages) {
		long[] hashes = new long[messages.size() + 1];
		for (int i = 0; i < messages.size(); i++) {
			Message message = messages.get(i);
			long hash = (hashes[i] + message.hashCode()) * FACTOR;
			for (Media file : message.media()) {
				hash = (hash + file.hashCode() + file.size()) * FACTOR;
			}
			hashes[i + 1] = (message.role() == Message.Role.SYSTEM) ? hashes[i] : hash;
		}
		return hashes;
	}

}
