package dev.toolcall.search;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.StopFilter;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.WordlistLoader;
import org.apache.lucene.analysis.cjk.CJKBigramFilter;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.miscellaneous.KeywordRepeatFilter;
import org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter;
import org.apache.lucene.analysis.snowball.SnowballFilter;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.KeywordAttribute;
import org.apache.lucene.analysis.tokenattributes.TypeAttribute;
import org.tartarus.snowball.ext.EnglishStemmer;

import org.springframework.core.io.ClassPathResource;

/**
 * Turns text in any language into the terms that are matched. A word gives itself, its
 * English stem, and its first four letters, which stand in for a stem in other languages.
 * Scripts without spaces give their characters, singly and in pairs.
 */
final class Terms extends Analyzer {

	private static final int PREFIX_LENGTH = 4;

	private static final float PREFIX_WEIGHT = 0.75f;

	private static final float EXACT_WEIGHT = 0.3f;

	/** Words such as "my" and "what" are rare in tools, and would pass for telling. */
	private static final float FUNCTION_WORD_WEIGHT = 0.2f;

	private static final CharArraySet FUNCTION_WORDS = functionWords();

	// The tokenizer would keep "get_user" whole, and gives up on a lone surrogate.
	private static final Pattern BREAKS = Pattern.compile("[_\\p{Cs}]");

	// Parts are also joined again, so that "github" finds "GitHub".
	private static final int SPLITS = WordDelimiterGraphFilter.GENERATE_WORD_PARTS
			| WordDelimiterGraphFilter.GENERATE_NUMBER_PARTS | WordDelimiterGraphFilter.SPLIT_ON_CASE_CHANGE
			| WordDelimiterGraphFilter.SPLIT_ON_NUMERICS | WordDelimiterGraphFilter.STEM_ENGLISH_POSSESSIVE
			| WordDelimiterGraphFilter.CATENATE_WORDS;

	private static final int PAIRED_SCRIPTS = CJKBigramFilter.HAN | CJKBigramFilter.HIRAGANA | CJKBigramFilter.KATAKANA
			| CJKBigramFilter.HANGUL;

	List<Term> of(String text) {
		List<Term> terms = new ArrayList<>();
		String plain = BREAKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKC)).replaceAll(" ");
		try (TokenStream tokens = tokenStream("", plain)) {
			CharTermAttribute token = tokens.addAttribute(CharTermAttribute.class);
			KeywordAttribute unstemmed = tokens.addAttribute(KeywordAttribute.class);
			tokens.reset();
			float weight = 1;
			// Each word comes twice: as it was written, and then as its stem.
			while (tokens.incrementToken()) {
				if (!unstemmed.isKeyword()) {
					terms.add(new Term(token.toString(), weight));
					continue;
				}
				weight = FUNCTION_WORDS.contains(token) ? FUNCTION_WORD_WEIGHT : 1;
				terms.add(new Term("=" + token, weight * EXACT_WEIGHT));
				if (token.length() >= PREFIX_LENGTH) {
					terms.add(new Term(token.subSequence(0, PREFIX_LENGTH) + "*", weight * PREFIX_WEIGHT));
				}
			}
			tokens.end();
			return terms;
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	@Override
	protected TokenStreamComponents createComponents(String fieldName) {
		Tokenizer source = new StandardTokenizer();
		TokenStream tokens = new CJKBigramFilter(new PairSoutheastAsian(source), PAIRED_SCRIPTS, true);
		tokens = new LowerCaseFilter(new WordDelimiterGraphFilter(tokens, SPLITS, null));
		tokens = new ASCIIFoldingFilter(new StopFilter(tokens, EnglishAnalyzer.ENGLISH_STOP_WORDS_SET));
		tokens = new SnowballFilter(new KeywordRepeatFilter(tokens), new EnglishStemmer());
		return new TokenStreamComponents(source, tokens);
	}

	private static CharArraySet functionWords() {
		try (InputStream words = new ClassPathResource("english_stop.txt", SnowballFilter.class).getInputStream()) {
			return WordlistLoader.getSnowballWordSet(words);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/**
	 * One thing to match.
	 *
	 * @param text what is in the index
	 * @param weight how much it counts in a query
	 */
	record Term(String text, float weight) {
	}

	/**
	 * Has Thai, Lao, Khmer and Burmese, which have no spaces either, paired as Han is.
	 */
	private static final class PairSoutheastAsian extends TokenFilter {

		private final TypeAttribute type = addAttribute(TypeAttribute.class);

		PairSoutheastAsian(TokenStream input) {
			super(input);
		}

		@Override
		public boolean incrementToken() throws IOException {
			boolean more = this.input.incrementToken();
			if (more && StandardTokenizer.TOKEN_TYPES[StandardTokenizer.SOUTHEAST_ASIAN].equals(this.type.type())) {
				this.type.setType(StandardTokenizer.TOKEN_TYPES[StandardTokenizer.IDEOGRAPHIC]);
			}
			return more;
		}

	}

}
