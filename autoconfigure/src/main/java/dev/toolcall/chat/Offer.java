package dev.toolcall.chat;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.model.ToolChoice;
import dev.toolcall.tool.ToolCatalog;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import org.jspecify.annotations.Nullable;

/**
 * The tools of one turn.
 *
 * @param registry where they came from
 * @param snapshot the registry as it was then
 * @param allowed the tools that the request allows
 * @param shown those that the filters left, and any that they added
 */
record Offer(ToolRegistry registry, ToolRegistry.Snapshot snapshot, ToolCatalog allowed, ToolCatalog shown) {

	/** Return a tool that was shown, and has not been switched off since. */
	@Nullable ToolFunction find(String name) {
		ToolFunction tool = this.shown.find(name);
		return (tool != null && this.registry.stillOffers(this.snapshot, name)) ? tool : null;
	}

	Offer showing(ToolCatalog tools) {
		return (tools == this.shown) ? this : new Offer(this.registry, this.snapshot, this.allowed, tools);
	}

	/** Refuse a choice that these tools cannot meet. */
	ToolChoice check(ToolChoice choice) {
		if (choice.name() != null && this.shown.find(choice.name()) == null) {
			throw notOnOffer(choice.name());
		}
		if (choice.forced() && this.shown.tools().isEmpty()) {
			throw new ChatException(Reason.CONFIGURATION,
					"The request demands a call, and no tool is on offer. Offer one, or leave the choice to the model.");
		}
		return choice;
	}

	static ChatException notOnOffer(String name) {
		return new ChatException(Reason.CONFIGURATION, "The request demands a call to '" + name
				+ "', which is not on offer to this run. Check its name, that it is enabled, and tools(...).");
	}

}
