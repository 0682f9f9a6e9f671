package dev.toolcall.benchmark.harness;

import java.lang.management.ManagementFactory;
import java.util.Map;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Starts an application with the job's tools, runs the job's trial, and prints the
 * figures.
 */
public final class Worker {

	private Worker() {
	}

	/** The application may have a {@link Trial} of its own, as a bean of that name. */
	public static void run(Class<?> configuration, String[] args) {
		int status = 1;
		try {
			Job job = Job.parse(args);
			ApplicationContext context = start(configuration, job);
			Trial trial = switch (job.trial()) {
				case Trial.ROUNDS -> new Rounds();
				case Trial.THROUGHPUT -> new Throughput();
				case Trial.SERVE -> new Serving(context.getEnvironment());
				case Trial.START -> Worker::firstAnswer;
				default -> context.getBean(job.trial(), Trial.class);
			};
			System.out.println(trial.run(context.getBean(Contender.class), job));
			status = 0;
		}
		catch (Exception | LinkageError ex) {
			ex.printStackTrace(System.err);
		}
		finally {
			// Not every library's threads are daemons.
			System.exit(status);
		}
	}

	private static ApplicationContext start(Class<?> configuration, Job job) {
		SpringApplication application = new SpringApplication(configuration);
		application.setWebApplicationType(WebApplicationType.NONE);
		application.setDefaultProperties(Map.of("benchmark.base-url", job.baseUrl(), "spring.main.banner-mode", "off"));
		application.addInitializers((GenericApplicationContext context) -> {
			context.registerBean(Job.class, () -> job);
			for (int tool = 0; tool < job.script().tools(); tool += ToolBox.SIZE) {
				context
					.registerBean(ClassUtils.resolveClassName(ToolBox.PACKAGE + "." + ToolBox.className(tool), null));
			}
		});
		return application.run();
	}

	private static Figures firstAnswer(Contender contender, Job job) {
		Variants variants = new Variants(contender, job.script(), 1);
		variants.start().join();
		long now = System.currentTimeMillis();
		Figures figures = new Figures().put(Figures.CPU, Meters.cpuSeconds())
			.put(Figures.WALL, (now - ManagementFactory.getRuntimeMXBean().getStartTime()) / 1000.0)
			.put(Figures.ALLOCATED, Meters.allocatedBytes());
		return variants.addCounts(figures);
	}

}
