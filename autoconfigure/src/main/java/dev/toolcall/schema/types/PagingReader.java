package dev.toolcall.schema.types;

import java.lang.annotation.Annotation;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import dev.toolcall.schema.json.JsonText;
import dev.toolcall.schema.shape.ObjectShape;
import dev.toolcall.schema.shape.Property;
import dev.toolcall.schema.shape.Shape;
import dev.toolcall.schema.shape.SimpleShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;

import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.web.PageableDefault;
import org.springframework.data.web.SortDefault;

/**
 * Reads Spring Data's {@code Pageable} and {@code Sort}. A page has a bounded size, and
 * only listed properties can be sorted by, since an order betrays a column's values.
 */
final class PagingReader extends OwnReader {

	private static final int DEFAULT_SIZE = 20;

	private static final String MAX_SIZE = "${spring.data.web.pageable.max-page-size:100}";

	private static final Shape INDEX = Objects.requireNonNull(Scalars.find(int.class));

	private final TypeModel model;

	private final boolean paged;

	private PagingReader(TypeModel model, boolean paged) {
		this.model = model;
		this.paged = paged;
	}

	static @Nullable OwnReader find(Class<?> type, TypeModel model) {
		boolean paged = type == Pageable.class || type == PageRequest.class;
		return (paged || type == Sort.class) ? new PagingReader(model, paged) : null;
	}

	@Override
	public Object deserialize(JsonParser parser, DeserializationContext context) {
		JsonNode json = context.readTree(parser);
		return this.paged
				? PageRequest.of(json.get("page").intValue(), json.get("size").intValue(), sort(json.path("sort")))
				: sort(json);
	}

	private static Sort sort(JsonNode orders) {
		return Sort.by(orders.valueStream()
			.map((order) -> new Sort.Order(Sort.Direction.valueOf(order.get("direction").stringValue()),
					order.get("property").stringValue()))
			.toList());
	}

	@Override
	Shape shape(Shapes shapes, Decoder decoder, Site site) {
		if (this.paged) {
			return page(site);
		}
		if (offersNothing(site)) {
			this.model.warn(site, "no property is listed for this Sort, so the model cannot sort. "
					+ "List them, as in @ToolParam(allowed = { \"name\", \"price\" }).");
		}
		return orders(site);
	}

	@Override
	String impliedDefault(Site site) {
		return this.paged ? "{}" : defaultOrders(site).toString();
	}

	@Override
	boolean offersNothing(Site site) {
		return !this.paged && sortable(site).isEmpty();
	}

	private Shape page(Site site) {
		MergedAnnotation<PageableDefault> declared = annotations(site).get(PageableDefault.class);
		int size = declared.isPresent() ? declared.getInt("size") : Math.min(DEFAULT_SIZE, maxSize());
		ObjectShape page = new ObjectShape("Pageable", "");
		page.add(defaulted("page", between(0, Integer.MAX_VALUE), "The first page is 0.",
				JsonText.NODES.numberNode(declared.isPresent() ? declared.getInt("page") : 0)));
		page.add(defaulted("size", between(1, Math.max(size, maxSize())), "", JsonText.NODES.numberNode(size)));
		if (!sortable(site).isEmpty()) {
			page.add(defaulted("sort", orders(site), "", defaultOrders(site)));
		}
		return page;
	}

	private int maxSize() {
		return Integer.parseInt(this.model.resolve(MAX_SIZE).strip());
	}

	private Shape orders(Site site) {
		ObjectShape order = new ObjectShape("SortOrder", "");
		order.add(Property.of("property", offersNothing(site) ? SimpleShape.STRING : choice(sortable(site)), true));
		order.add(defaulted("direction", choice(List.of("ASC", "DESC")), "", JsonText.NODES.stringNode("ASC")));
		Shape orders = Shape.array(order, false);
		return orders.narrowed(new RestrictionFactory(orders).size(0, sortable(site).size()));
	}

	private List<String> sortable(Site site) {
		return Stream
			.concat((site.allowed().isEmpty() ? site.notes().allowed() : site.allowed()).stream()
				.map(this.model::resolve),
					defaultOrders(site).valueStream().map((order) -> order.get("property").stringValue()))
			.distinct()
			.toList();
	}

	private static ArrayNode defaultOrders(Site site) {
		MergedAnnotations annotations = annotations(site);
		ArrayNode orders = JsonText.NODES.arrayNode();
		Class<? extends Annotation> source = annotations.isPresent(SortDefault.class) ? SortDefault.class
				: PageableDefault.class;
		annotations.stream(source).forEach((declared) -> {
			for (String property : declared.getStringArray("sort")) {
				orders.addObject()
					.put("property", property)
					.put("direction", declared.getEnum("direction", Sort.Direction.class).name());
			}
		});
		return orders;
	}

	private static MergedAnnotations annotations(Site site) {
		return MergedAnnotations.from(site.declaration().annotations().toArray(Annotation[]::new));
	}

	private static Shape between(int min, int max) {
		RestrictionFactory factory = new RestrictionFactory(INDEX);
		Shape shape = INDEX.narrowed(factory.bound(true, true, BigDecimal.valueOf(min)));
		return (max < Integer.MAX_VALUE) ? shape.narrowed(factory.bound(false, true, BigDecimal.valueOf(max))) : shape;
	}

	private static Shape choice(List<String> values) {
		return SimpleShape.choice(values.stream().<JsonNode>map(JsonText.NODES::stringNode).toList());
	}

	private static Property defaulted(String name, Shape shape, String description, JsonNode value) {
		return new Property(name, List.of(), shape, description, false, () -> value);
	}

}
