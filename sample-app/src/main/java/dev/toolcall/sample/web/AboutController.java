package dev.toolcall.sample.web;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.sample.Desk;
import dev.toolcall.sample.standin.StandIn;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolStatus;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.annotation.Profile;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Tells the page which model answers, and which tools it has.
 */
@RestController
@Profile("web")
class AboutController {

	private final Desk desk;

	private final ToolRegistry registry;

	private final boolean standIn;

	AboutController(Desk desk, ToolRegistry registry, Environment environment) {
		this.desk = desk;
		this.registry = registry;
		this.standIn = StandIn.isActive(environment);
	}

	@GetMapping("/api/about")
	About about() {
		List<Tool> tools = this.registry.status().stream().filter(ToolStatus::enabled).map(Tool::of).toList();
		List<String> questions = new ArrayList<>(Desk.questionsAbout("P-101"));
		questions.addAll(List.of("Order a new motor for P-101.", "Any news from the supplier of P-101?"));
		return new About(this.desk.model(), this.standIn, questions, tools);
	}

	@EventListener
	void announce(WebServerInitializedEvent event) {
		System.out.println(this.standIn ? StandIn.NOTICE : "Model: " + this.desk.model());
		System.out.println("Open http://localhost:" + event.getWebServer().getPort() + "/ and press Ctrl+C to end.");
	}

	record About(String model, boolean standIn, List<String> questions, List<Tool> tools) {
	}

	record Tool(String name, String description, @Nullable String group, boolean approval) {

		static Tool of(ToolStatus status) {
			ToolFunction tool = status.tool();
			return new Tool(tool.name(), tool.definition().description(), status.group(), tool.approval());
		}

	}

}
