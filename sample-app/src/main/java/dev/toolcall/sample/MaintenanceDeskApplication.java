package dev.toolcall.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.ApplicationContext;

/**
 * Holds one conversation in the terminal and exits, or with the {@code web} profile
 * serves a page.
 */
@SpringBootApplication
public class MaintenanceDeskApplication {

	protected MaintenanceDeskApplication() {
	}

	public static void main(String[] args) {
		ApplicationContext context = SpringApplication.run(MaintenanceDeskApplication.class, args);
		if (!(context instanceof WebServerApplicationContext)) {
			System.exit(SpringApplication.exit(context));
		}
	}

}
