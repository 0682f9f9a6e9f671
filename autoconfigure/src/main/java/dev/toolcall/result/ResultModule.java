package dev.toolcall.result;

import java.util.function.Consumer;

import tools.jackson.core.Version;
import tools.jackson.databind.JacksonModule;

/**
 * A Jackson module that is given as a function.
 */
final class ResultModule extends JacksonModule {

	private final String name;

	private final Consumer<SetupContext> setup;

	ResultModule(Class<?> owner, Consumer<SetupContext> setup) {
		this.name = owner.getName();
		this.setup = setup;
	}

	@Override
	public String getModuleName() {
		return this.name;
	}

	@Override
	public Object getRegistrationId() {
		return this.name;
	}

	@Override
	public Version version() {
		return Version.unknownVersion();
	}

	@Override
	public void setupModule(SetupContext context) {
		this.setup.accept(context);
	}

}
