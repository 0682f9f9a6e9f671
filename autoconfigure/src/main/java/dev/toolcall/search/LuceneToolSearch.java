package dev.toolcall.search;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

import dev.toolcall.Internal;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * The built-in search. It indexes tools when it is first asked about them, so it costs
 * nothing before the first search.
 */
@Internal
public final class LuceneToolSearch implements ScopedToolSearch {

	/** New tools get a small index of their own, until they are this share of all. */
	private static final double REBUILD_SHARE = 0.1;

	private final ToolRegistry registry;

	private final Lock indexing = new ReentrantLock();

	private @Nullable ToolIndex base;

	private volatile @Nullable ToolIndex latest;

	public LuceneToolSearch(ToolRegistry registry) {
		this.registry = registry;
	}

	@Override
	public List<ToolDefinition> search(String query, int limit) {
		return search(query, limit, this.registry.definitions());
	}

	@Override
	public List<ToolDefinition> search(String query, int limit, List<ToolDefinition> candidates) {
		Assert.notNull(query, "'query' must not be null");
		Assert.isTrue(limit >= 0, "'limit' must not be negative");
		try {
			ToolIndex index = this.latest;
			if (index == null || !index.missing(candidates).isEmpty()) {
				index = index(candidates);
			}
			return index.search(query, limit, candidates);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	private ToolIndex index(List<ToolDefinition> candidates) throws IOException {
		// All the tools go in, so that callers who see different ones share an index.
		List<ToolDefinition> tools = new ArrayList<>(this.registry.definitions());
		tools.addAll(candidates);
		this.indexing.lock();
		try {
			ToolIndex index = this.latest;
			if (index == null || !index.missing(candidates).isEmpty()) {
				index = extend(tools);
				this.latest = index;
			}
			return index;
		}
		finally {
			this.indexing.unlock();
		}
	}

	private ToolIndex extend(List<ToolDefinition> tools) throws IOException {
		ToolIndex base = this.base;
		if (base != null) {
			List<ToolDefinition> missing = base.missing(tools).stream().distinct().toList();
			if (missing.size() <= base.size() * REBUILD_SHARE) {
				return base.plus(missing);
			}
		}
		ToolIndex rebuilt = ToolIndex.of(tools);
		this.base = rebuilt;
		return rebuilt;
	}

}
