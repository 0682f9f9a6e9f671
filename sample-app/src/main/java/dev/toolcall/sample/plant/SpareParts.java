package dev.toolcall.sample.plant;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;

import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolException;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;

import org.springframework.aot.hint.annotation.Reflective;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.GeneratedKeyHolder;
import org.springframework.jdbc.support.KeyHolder;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/**
 * The store of spare parts. An order spends money, so whoever asks confirms it, and a
 * supervisor reviews a costly one.
 */
@Service
class SpareParts {

	private final JdbcClient jdbc;

	private final Machines machines;

	SpareParts(JdbcClient jdbc, Machines machines) {
		this.jdbc = jdbc;
		this.machines = machines;
	}

	/**
	 * Check the stock, price and delivery time of a machine's spare parts.
	 * @param machineId the machine's id
	 */
	@Tool(idempotent = true, readOnly = true)
	List<Part> checkSpareParts(String machineId) {
		return this.jdbc.sql("select * from part where machine_id = ? order by number")
			.param(this.machines.findMachine(machineId).id())
			.query(Part.class)
			.list();
	}

	/**
	 * Read what suppliers have written about a machine's parts.
	 * @param machineId the machine's id
	 */
	// Outsiders write these, so once they are read nothing with an effect runs unasked.
	@Tool(idempotent = true, readOnly = true, untrusted = true)
	List<Note> readSupplierNotes(String machineId) {
		return this.jdbc.sql("select * from supplier_note where machine_id = ?")
			.param(this.machines.findMachine(machineId).id())
			.query(Note.class)
			.list();
	}

	/**
	 * Order a spare part from the supplier.
	 * @param partNumber the part's number, as checkSpareParts gives it
	 * @param quantity how many to order
	 */
	@Tool(approval = true, reviewer = "hasRole('SUPERVISOR')",
			reviewWhen = "@spareParts.cost(#partNumber, #quantity) > 500")
	@Transactional
	Order orderPart(String partNumber, @Min(1) @Max(20) int quantity) {
		Part part = this.jdbc.sql("select * from part where number = ?")
			.param(partNumber)
			.query(Part.class)
			.optional()
			.orElseThrow(() -> new ToolException("There is no part " + partNumber + "."));
		LocalDate arrivesOn = LocalDate.now(ZoneId.systemDefault()).plusDays(part.deliveryDays());
		KeyHolder id = new GeneratedKeyHolder();
		this.jdbc.sql("insert into part_order (part_number, quantity, arrives_on) values (?, ?, ?)")
			.params(partNumber, quantity, arrivesOn)
			.update(id);
		this.jdbc.sql("update part set on_order = on_order + ? where number = ?").params(quantity, partNumber).update();
		return new Order("PO-" + id.getKey(), part.name(), quantity,
				part.priceEuros().multiply(BigDecimal.valueOf(quantity)), arrivesOn);
	}

	/**
	 * Return what an order would cost. An unknown part costs nothing, and fails later.
	 */
	@Reflective
	public BigDecimal cost(String partNumber, int quantity) {
		return this.jdbc.sql("select price_euros from part where number = ?")
			.param(partNumber)
			.query(BigDecimal.class)
			.optional()
			.orElse(BigDecimal.ZERO)
			.multiply(BigDecimal.valueOf(quantity));
	}

	record Note(String sender, String text) {
	}

	record Part(String number, String name, int inStock, int onOrder, BigDecimal priceEuros, int deliveryDays) {
	}

	record Order(String number, String part, int quantity, BigDecimal totalEuros, LocalDate arrivesOn) {
	}

}
