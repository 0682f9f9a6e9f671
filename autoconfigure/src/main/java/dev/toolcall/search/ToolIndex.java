package dev.toolcall.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

import dev.toolcall.model.ToolDefinition;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiReader;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.NoMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.search.similarities.Similarity;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;

/**
 * An immutable Lucene index of some tools, ranked by BM25. It lies on the heap, so it
 * needs no closing.
 */
final class ToolIndex {

	private static final String FIELD = "terms";

	private static final FieldType TERM = termType();

	private static final Terms TERMS = new Terms();

	private static final Similarity BM25 = new BM25Similarity(2.0f, 0.75f);

	private static final int NAME_WEIGHT = 3;

	private static final int DESCRIPTION_WEIGHT = 2;

	private final IndexSearcher searcher;

	private final Map<ToolDefinition, Integer> documents;

	private ToolIndex(IndexReader reader, Map<ToolDefinition, Integer> documents) {
		this.searcher = new IndexSearcher(reader);
		this.searcher.setSimilarity(BM25);
		this.searcher.setQueryCache(null);
		this.documents = documents;
	}

	static ToolIndex of(Collection<ToolDefinition> tools) throws IOException {
		Map<ToolDefinition, Integer> documents = new HashMap<>();
		return new ToolIndex(write(tools, documents), documents);
	}

	/** Return an index of these tools and some more, which indexes only the latter. */
	ToolIndex plus(Collection<ToolDefinition> more) throws IOException {
		Map<ToolDefinition, Integer> documents = new HashMap<>(this.documents);
		IndexReader[] parts = { this.searcher.getIndexReader(), write(more, documents) };
		return new ToolIndex(new MultiReader(parts, false), documents);
	}

	int size() {
		return this.documents.size();
	}

	/** Return those of some tools that are not in this index. */
	List<ToolDefinition> missing(List<ToolDefinition> tools) {
		return tools.stream().filter((tool) -> !this.documents.containsKey(tool)).toList();
	}

	List<ToolDefinition> search(String query, int limit, List<ToolDefinition> candidates) throws IOException {
		float[] scores = score(query);
		String name = query.strip();
		PriorityQueue<Hit> hits = new PriorityQueue<>(Hit.BEST_FIRST);
		for (ToolDefinition tool : candidates) {
			Integer document = this.documents.get(tool);
			if (tool.name().equalsIgnoreCase(name)) {
				hits.add(new Hit(tool, Float.MAX_VALUE));
			}
			else if (document != null && scores[document] > 0) {
				hits.add(new Hit(tool, scores[document]));
			}
		}
		List<ToolDefinition> best = new ArrayList<>();
		while (best.size() < limit && !hits.isEmpty()) {
			best.add(hits.remove().tool());
		}
		return best;
	}

	/** Term by term, since a BooleanQuery would refuse a long text. */
	private float[] score(String query) throws IOException {
		float[] scores = new float[size()];
		for (Terms.Term term : new LinkedHashSet<>(TERMS.of(query))) {
			TermQuery match = new TermQuery(new Term(FIELD, term.text()));
			Weight weight = this.searcher.createWeight(match, ScoreMode.COMPLETE, term.weight());
			for (LeafReaderContext leaf : this.searcher.getIndexReader().leaves()) {
				Scorer scorer = weight.scorer(leaf);
				DocIdSetIterator matches = (scorer != null) ? scorer.iterator() : DocIdSetIterator.empty();
				while (matches.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
					scores[leaf.docBase + matches.docID()] += scorer.score();
				}
			}
		}
		return scores;
	}

	private static IndexReader write(Collection<ToolDefinition> tools, Map<ToolDefinition, Integer> documents)
			throws IOException {
		Directory directory = new ByteBuffersDirectory();
		// Without merges, documents keep the numbers that they were added under.
		IndexWriterConfig config = new IndexWriterConfig(TERMS).setSimilarity(BM25)
			.setMergePolicy(NoMergePolicy.INSTANCE)
			.setMergeScheduler(NoMergeScheduler.INSTANCE);
		try (IndexWriter writer = new IndexWriter(directory, config)) {
			for (ToolDefinition tool : tools) {
				if (documents.putIfAbsent(tool, documents.size()) == null) {
					writer.addDocument(fields(tool));
				}
			}
		}
		return DirectoryReader.open(directory);
	}

	private static List<Field> fields(ToolDefinition tool) {
		List<Field> fields = new ArrayList<>();
		add(fields, tool.name(), NAME_WEIGHT);
		add(fields, tool.description(), DESCRIPTION_WEIGHT);
		add(fields, ToolText.ofParameters(tool.parameters()), 1);
		return fields;
	}

	private static void add(List<Field> fields, String text, int weight) {
		for (Terms.Term term : TERMS.of(text)) {
			for (int i = 0; i < weight; i++) {
				fields.add(new Field(FIELD, term.text(), TERM));
			}
		}
	}

	private static FieldType termType() {
		FieldType type = new FieldType();
		type.setTokenized(false);
		type.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
		type.freeze();
		return type;
	}

	private record Hit(ToolDefinition tool, float score) {

		static final Comparator<Hit> BEST_FIRST = (one, other) -> {
			int order = Float.compare(other.score, one.score);
			return (order != 0) ? order : one.tool.name().compareTo(other.tool.name());
		};

	}

}
