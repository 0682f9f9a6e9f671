package dev.toolcall.benchmark.shop;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.ToolCall;
import dev.toolcall.model.Usage;
import reactor.core.publisher.Flux;

/**
 * Answers {@code Do charge-1 refund-2, charge-3} with two calls, then one, then words. It
 * never asks for a ticket again, so a second effect is the library's doing. Like a
 * provider, it refuses a history in which a call lacks its one result.
 */
class TicketModel implements ChatModel {

	private static final String ORDER = "Do ";

	@Override
	public Flux<ModelEvent> exchange(ModelRequest request) {
		return Flux.defer(() -> {
			check(request.messages());
			List<ToolCall> calls = request.tools().isEmpty() ? List.of() : next(request.messages());
			Message reply = Message.assistant("Very well.", calls, null);
			return Flux
				.<ModelEvent>just(new ModelEvent.TextDelta(reply.text()),
						new ModelEvent.Finished(ModelReply.of(reply, Usage.NONE)))
				.skip(request.stream() ? 0 : 1);
		});
	}

	private static List<ToolCall> next(List<Message> messages) {
		Deque<String> rounds = new ArrayDeque<>();
		for (Message message : messages) {
			if (message.role() == Message.Role.USER && message.text().startsWith(ORDER)) {
				rounds = new ArrayDeque<>(List.of(message.text().substring(ORDER.length()).split(", ", -1)));
			}
			else if (!message.toolCalls().isEmpty()) {
				rounds.poll();
			}
		}
		return Stream.ofNullable(rounds.peek())
			.flatMap((round) -> Stream.of(round.split(" ", -1)))
			.map((ticket) -> new ToolCall(ticket, ticket.substring(0, ticket.indexOf('-')),
					"{\"ticket\":\"" + ticket + "\"}"))
			.toList();
	}

	private static void check(List<Message> messages) {
		Deque<String> open = new ArrayDeque<>();
		for (Message message : messages) {
			String callId = message.callId();
			if ((callId != null) ? !callId.equals(open.poll()) : !open.isEmpty()) {
				throw refusal(messages);
			}
			message.toolCalls().forEach((call) -> open.add(call.id()));
		}
		if (!open.isEmpty()) {
			throw refusal(messages);
		}
	}

	private static ModelException refusal(List<Message> messages) {
		return new ModelException(ModelException.Reason.PROVIDER, "Calls and results do not pair up: " + messages);
	}

}
