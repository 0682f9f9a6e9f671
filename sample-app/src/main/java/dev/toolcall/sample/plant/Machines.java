package dev.toolcall.sample.plant;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;

import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolException;
import dev.toolcall.tool.ToolParam;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;

/**
 * The machines and their sensors. The Javadoc of each tool is what the model reads.
 */
@Service
class Machines {

	private final JdbcClient jdbc;

	Machines(JdbcClient jdbc) {
		this.jdbc = jdbc;
	}

	/**
	 * List the plant's machines.
	 */
	@Tool(idempotent = true, readOnly = true)
	List<Machine> listMachines() {
		return this.jdbc.sql("select * from machine order by id").query(Machine.class).list();
	}

	/**
	 * Look up a machine: its location, its status and its vibration limit in mm/s.
	 * @param machineId the machine's id, such as P-101
	 */
	@Tool(idempotent = true, readOnly = true)
	Machine findMachine(String machineId) {
		return this.jdbc.sql("select * from machine where id = ?")
			.param(machineId)
			.query(Machine.class)
			.optional()
			// The model reads the message of a ToolException, and of no other exception.
			.orElseThrow(() -> new ToolException("There is no machine " + machineId + "."));
	}

	/**
	 * Read a machine's hourly sensor log, newest first: vibration in mm/s and temperature
	 * in °C.
	 * @param machineId the machine's id
	 * @param hours how many hours to go back
	 */
	@Tool(idempotent = true, readOnly = true)
	List<Reading> readSensorLog(String machineId, @ToolParam(defaultValue = "6") @Min(1) @Max(24) int hours) {
		return this.jdbc.sql("select * from reading where machine_id = ? order by taken_at desc limit ?")
			.params(findMachine(machineId).id(), hours)
			.query(Reading.class)
			.list();
	}

	record Machine(String id, String name, String location, String status, BigDecimal vibrationLimit) {
	}

	record Reading(LocalDateTime takenAt, BigDecimal vibration, int temperature) {
	}

}
