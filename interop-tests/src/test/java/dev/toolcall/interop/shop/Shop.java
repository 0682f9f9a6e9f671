package dev.toolcall.interop.shop;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.toolcall.tool.Tool;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Tuple;
import lombok.AllArgsConstructor;
import lombok.Getter;
import lombok.NoArgsConstructor;
import lombok.RequiredArgsConstructor;

import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.util.Streamable;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@SpringBootApplication
@EnableJpaRepositories(considerNestedRepositories = true)
class Shop {

	@Entity(name = "Customer")
	@Getter
	@NoArgsConstructor
	@AllArgsConstructor
	public static class Customer {

		@Id
		private Long id;

		private String name;

		private String password;

	}

	@Entity(name = "Purchase")
	@Getter
	@NoArgsConstructor
	public static class Purchase {

		@Id
		private Long id;

		@ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.ALL)
		@JsonIgnoreProperties("password")
		private Customer customer;

		@OneToMany(mappedBy = "purchase", cascade = CascadeType.ALL)
		private List<Line> lines = new ArrayList<>();

		@ElementCollection
		private List<String> notes = new ArrayList<>();

		Purchase(long id, String item) {
			this.id = id;
			this.customer = new Customer(id, "Ada", "secret");
			this.lines.add(new Line(id, item, this));
		}

		public List<String> getNotes() {
			return List.copyOf(this.notes);
		}

		public int getCount() {
			return this.lines.size();
		}

	}

	@Entity(name = "Line")
	@Getter
	@NoArgsConstructor
	@AllArgsConstructor
	public static class Line {

		@Id
		private Long id;

		private String item;

		@ManyToOne(fetch = FetchType.LAZY)
		private Purchase purchase;

	}

	public interface Item {

		String getItem();

	}

	interface Purchases extends JpaRepository<Purchase, Long> {

	}

	interface Lines extends JpaRepository<Line, Long> {

		Streamable<Item> findByItem(String item);

		@Query("select l.item as item, l.id from Line l")
		List<Tuple> rows();

	}

	record View(List<Line> lines, Customer customer) {
	}

	@Service
	@Transactional
	@RequiredArgsConstructor
	static class Desk {

		private final Purchases purchases;

		private final Lines lines;

		@Tool(description = "Buy")
		Purchase buy(long id, String item) {
			return this.purchases.save(new Purchase(id, item));
		}

		@Tool(description = "Find")
		Purchase find(long id) {
			return this.purchases.findById(id).orElseThrow();
		}

		@Tool(description = "Find, through proxies")
		Purchase touch(long id) {
			Purchase purchase = this.purchases.getReferenceById(id);
			purchase.getCustomer().getName();
			purchase.getCount();
			return purchase;
		}

		@Tool(description = "Parts")
		List<Object> parts(long id) {
			Purchase purchase = find(id);
			return List.of(Map.of("lines", purchase.getLines()), purchase.getCustomer(),
					new View(Collections.unmodifiableList(purchase.getLines()), purchase.getCustomer()));
		}

		@Tool(description = "Items")
		Streamable<Item> items(String item) {
			return this.lines.findByItem(item);
		}

		@Tool(description = "Rows")
		List<Tuple> rows() {
			return this.lines.rows();
		}

		@Tool(description = "Count")
		long count() {
			return this.purchases.count();
		}

	}

}
