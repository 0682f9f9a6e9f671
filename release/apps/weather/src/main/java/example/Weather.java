package example;

import dev.toolcall.tool.Tool;
import jakarta.validation.constraints.NotBlank;

import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContext;
import org.springframework.stereotype.Service;

@Service
class Weather {

	private final ApplicationContext context;

	Weather(ApplicationContext context) {
		this.context = context;
	}

	/**
	 * Get the weather in a city.
	 * @param city the city's name
	 */
	@Tool
	String weather(@NotBlank String city) {
		String type = this.context.getClass().getSimpleName();
		return "3 degrees in %s, Boot %s, Java %d, %s, %s".formatted(city, SpringBootVersion.getVersion(),
				Runtime.version().feature(),
				type.contains("Servlet") ? "servlet" : type.contains("Reactive") ? "reactive" : "none",
				Thread.currentThread().toString().startsWith("Virtual") ? "virtual" : "platform");
	}

}
