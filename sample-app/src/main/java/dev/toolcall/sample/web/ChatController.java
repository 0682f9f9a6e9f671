package dev.toolcall.sample.web;

import dev.toolcall.sample.Desk;
import reactor.core.publisher.Flux;

import org.springframework.context.annotation.Profile;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.WebSession;

/**
 * One {@link Chat} for each browser. A post starts or stops a run, and all that follows
 * arrives as server-sent events.
 */
@RestController
@RequestMapping("/api/chat")
@Profile("web")
class ChatController {

	private static final String CHAT = "chat";

	private final Desk desk;

	ChatController(Desk desk) {
		this.desk = desk;
	}

	@GetMapping(path = "/events", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
	Flux<Object> events(WebSession session) {
		return chat(session).events();
	}

	@PostMapping("/ask")
	void ask(@RequestBody Question question, WebSession session) {
		if (!StringUtils.hasText(question.text()) || question.text().length() > 20_000) {
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "A question has from 1 to 20,000 characters.");
		}
		chat(session).ask(question.text());
	}

	@PostMapping("/approve/{pendingId}")
	void approve(@PathVariable String pendingId, WebSession session) {
		chat(session).approve(pendingId);
	}

	@PostMapping("/deny/{pendingId}")
	void deny(@PathVariable String pendingId, WebSession session) {
		chat(session).deny(pendingId);
	}

	@PostMapping("/stop")
	void stop(WebSession session) {
		chat(session).stop();
	}

	@PostMapping("/reset")
	void reset(WebSession session) {
		if (session.getAttributes().remove(CHAT) instanceof Chat chat) {
			chat.close();
		}
	}

	private Chat chat(WebSession session) {
		return (Chat) session.getAttributes().computeIfAbsent(CHAT, (key) -> new Chat(this.desk));
	}

	record Question(String text) {
	}

}
