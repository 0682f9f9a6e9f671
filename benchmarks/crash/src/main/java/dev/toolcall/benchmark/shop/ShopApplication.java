package dev.toolcall.benchmark.shop;

import java.io.IOException;
import java.io.OutputStream;

import reactor.core.publisher.Mono;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.userdetails.ReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.web.server.WebFilter;

/** One node. It prints its port, and lives until it is killed or its input closes. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({ ShopTools.class, ShopController.class, TicketModel.class })
public class ShopApplication {

	public static void main(String[] args) throws IOException {
		try (ConfigurableApplicationContext context = SpringApplication.run(ShopApplication.class, args)) {
			System.out.println("PORT " + context.getEnvironment().getProperty("local.server.port") + ".");
			System.in.transferTo(OutputStream.nullOutputStream());
		}
	}

	@Bean
	ReactiveUserDetailsService users() {
		return (name) -> Mono.just(User.withUsername(name)
			.password("none")
			.roles(name.startsWith("supervisor") ? "SUPERVISOR" : "CUSTOMER")
			.build());
	}

	/** Takes a header's word for who calls, which only a benchmark may do. */
	@Bean
	WebFilter signIn(ReactiveUserDetailsService users) {
		return (exchange, chain) -> Mono.justOrEmpty(exchange.getRequest().getHeaders().getFirst("User"))
			.flatMap(users::findByUsername)
			.map((user) -> UsernamePasswordAuthenticationToken.authenticated(user, null, user.getAuthorities()))
			.flatMap((user) -> chain.filter(exchange)
				.contextWrite(ReactiveSecurityContextHolder.withAuthentication(user)));
	}

}
