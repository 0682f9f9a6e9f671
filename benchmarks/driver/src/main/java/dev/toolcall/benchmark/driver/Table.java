package dev.toolcall.benchmark.driver;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints rows as a Markdown table with aligned columns. */
final class Table {

	private final List<List<String>> rows = new ArrayList<>();

	Table(Object... headings) {
		add(headings);
	}

	void add(Object... cells) {
		this.rows.add(Stream.of(cells).map(Table::format).toList());
	}

	private static String format(Object cell) {
		if (cell instanceof Double number) {
			return String.format(Locale.ROOT, (number >= 100 || number == Math.rint(number)) ? "%,.0f" : "%.2f",
					number);
		}
		return cell.toString();
	}

	void print(String title) {
		if (this.rows.size() == 1) {
			return;
		}
		int[] widths = IntStream.range(0, this.rows.get(0).size())
			.map((column) -> this.rows.stream().mapToInt((row) -> row.get(column).length()).max().orElse(0))
			.toArray();
		System.out.printf("%n%s%n%n", title);
		print(this.rows.get(0), widths);
		print(IntStream.of(widths).mapToObj("-"::repeat).toList(), widths);
		this.rows.stream().skip(1).forEach((row) -> print(row, widths));
	}

	private static void print(List<String> row, int[] widths) {
		System.out.println(IntStream.range(0, widths.length)
			.mapToObj((i) -> row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
			.collect(Collectors.joining(" | ", "| ", " |")));
	}

}
