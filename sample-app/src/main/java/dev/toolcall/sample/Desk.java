package dev.toolcall.sample;

import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelInfo;
import dev.toolcall.web.ChatRequestCustomizer;

import org.springframework.http.HttpRequest;
import org.springframework.stereotype.Service;

/**
 * What the terminal and the web page share: the model's instructions, and some questions.
 */
@Service
public class Desk implements ChatRequestCustomizer {

	private static final String INSTRUCTIONS = """
			You run the maintenance desk of a small plant. Today is %s.
			Look facts up with your tools, several at once where you can, and never guess them.
			Order parts and book repairs only when asked to.
			Answer in a few plain sentences, without Markdown.""";

	private final ChatOrchestrator orchestrator;

	private final ModelInfo model;

	Desk(ChatOrchestrator orchestrator, ChatModel model) {
		this.orchestrator = orchestrator;
		this.model = model.info();
	}

	/** Return questions that take a fault from diagnosis to repair. */
	public static List<String> questionsAbout(String machineId) {
		return List.of("What is wrong with " + machineId + "?", "Order the part that " + machineId + " needs.",
				"Book a repair for " + machineId + ".");
	}

	/** Begin or continue a conversation. */
	public ChatRequest request(String conversationId) {
		return instruct(this.orchestrator.request()).conversation(conversationId);
	}

	/** Give the chat endpoint's runs the same instructions. */
	@Override
	public ChatRequest customize(ChatRequest request, HttpRequest http) {
		return instruct(request);
	}

	/** Extract the facts in an operator's note. */
	public FaultReport read(String note) {
		return this.orchestrator.extract(note, FaultReport.class);
	}

	/** Return who answers, such as "qwen3 at localhost". */
	public String model() {
		return this.model.model() + " at " + this.model.host();
	}

	private static ChatRequest instruct(ChatRequest request) {
		return request.system(INSTRUCTIONS.formatted(LocalDate.now(ZoneId.systemDefault())));
	}

}
