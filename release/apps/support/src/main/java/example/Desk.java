package example;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;

import dev.toolcall.tool.Tool;
import lombok.AllArgsConstructor;
import lombok.Data;
import lombok.NoArgsConstructor;
import lombok.RequiredArgsConstructor;

import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service
@Transactional
@RequiredArgsConstructor
class Desk {

	private final Tickets tickets;

	private final JdbcTemplate jdbc;

	/** Open a ticket. */
	@Tool
	public Ticket open(Complaint complaint) {
		Ticket ticket = new Ticket();
		ticket.setSubject(complaint.getSubject());
		ticket.setPriority(complaint.getPriority());
		ticket.setDue(LocalDate.of(2026, 3, 1));
		Note note = new Note();
		note.setText("From " + SecurityContextHolder.getContext().getAuthentication().getName());
		note.setTicket(ticket);
		ticket.getNotes().add(note);
		return this.tickets.save(ticket);
	}

	/** List the tickets. */
	@Tool
	public Page<Ticket> list(Pageable page) {
		return this.tickets.findAll(page);
	}

	/** List the days on which tickets are due. */
	@Tool
	public List<Map<String, Object>> days() {
		return this.jdbc.queryForList("select due from ticket");
	}

	/** Delete all tickets. */
	@Tool
	@PreAuthorize("hasRole('ADMIN')")
	public void purge() {
		this.tickets.deleteAll();
	}

	@Data
	@NoArgsConstructor
	@AllArgsConstructor
	static class Complaint {

		private String subject;

		private int priority = 3;

	}

}
