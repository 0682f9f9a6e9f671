package dev.toolcall.sample.plant;

import java.time.LocalDate;
import java.util.List;

import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolGroup;
import jakarta.validation.constraints.FutureOrPresent;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/**
 * The repair calendar. Few questions need it, so the model sees one tool,
 * {@code enable_repairs}, until it asks for the group.
 */
@Service
@ToolGroup(name = "repairs", description = "Read the repair calendar and book repairs.", onDemand = true)
class Repairs {

	private final JdbcClient jdbc;

	private final Machines machines;

	Repairs(JdbcClient jdbc, Machines machines) {
		this.jdbc = jdbc;
		this.machines = machines;
	}

	/**
	 * List the repairs that are booked.
	 */
	@Tool(idempotent = true, readOnly = true)
	List<Repair> listRepairs() {
		return this.jdbc.sql("select * from repair order by due_on, id").query(Repair.class).list();
	}

	/**
	 * Book a mechanic to repair a machine on a given day.
	 * @param machineId the machine's id
	 * @param dueOn the day of the repair, not before its parts arrive
	 * @param task what the mechanic should do
	 */
	@Tool
	@Transactional
	Repair scheduleRepair(String machineId, @FutureOrPresent LocalDate dueOn, @NotBlank @Size(max = 200) String task) {
		this.jdbc.sql("insert into repair (machine_id, due_on, task) values (?, ?, ?)")
			.params(this.machines.findMachine(machineId).id(), dueOn, task)
			.update();
		this.jdbc.sql("update machine set status = 'REPAIR_BOOKED' where id = ?").param(machineId).update();
		return new Repair(machineId, dueOn, task);
	}

	record Repair(String machineId, LocalDate dueOn, String task) {
	}

}
