package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.asm.ClassWriter;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.util.ClassUtils;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

class ClassPreloaderTests {

	private static final String THREAD = "toolcall-preload";

	/** What the thread asked the application's class loader for. */
	private final List<String> asked = new CopyOnWriteArrayList<>();

	@BeforeEach
	void needsASecondCore() {
		assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
	}

	@Test
	void nearlyAllListedClassesExist() throws IOException {
		List<String> listed = listed();
		assertThat(listed).hasSizeGreaterThan(1000).doesNotHaveDuplicates();
		assertThat(listed).filteredOn((name) -> !ClassUtils.isPresent(name, null))
			.as("Classes that are gone; run benchmarks/record-classes")
			.hasSizeLessThan(listed.size() / 20);
	}

	@Test
	void classesAreLoadedWhileTheApplicationStarts() throws IOException {
		start(UnaryOperator.identity(), ClassPreloaderTests::awaitTheEnd);
		assertThat(this.asked).contains("reactor.netty.http.client.HttpClient", "dev.toolcall.chat.Loop")
			.isSubsetOf(listed());
	}

	@Test
	void noClassIsInitialized() throws IOException {
		// The first listed class, made again with an initializer that fails.
		String name = listed().get(0);
		ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
		type.visit(Opcodes.V17, Opcodes.ACC_PUBLIC, name.replace('.', '/'), null, "java/lang/Object", null);
		MethodVisitor initializer = type.visitMethod(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
		initializer.visitInsn(Opcodes.ACONST_NULL);
		initializer.visitInsn(Opcodes.ATHROW);
		initializer.visitMaxs(0, 0);
		WatchedLoader loader = new WatchedLoader(this.asked, UnaryOperator.identity());
		loader.define(name, type.toByteArray());
		start(loader, ClassPreloaderTests::awaitTheEnd);
		assertThat(this.asked).isNotEmpty();
		// Only the first attempt ends in this error.
		assertThatExceptionOfType(ExceptionInInitializerError.class)
			.isThrownBy(() -> Class.forName(name, true, loader));
	}

	@Test
	void aClassThatCannotBeLoadedIsPassedOver() {
		start((name) -> switch (this.asked.size()) {
			case 1 -> "no.such.Type";
			case 2 -> throw new NoClassDefFoundError(name);
			case 3 -> throw new IllegalStateException("The jar is closed");
			default -> name;
		}, ClassPreloaderTests::awaitTheEnd);
		assertThat(this.asked).contains("dev.toolcall.chat.Loop");
	}

	@Test
	void startUpNeitherWaitsForTheListNorLeavesTheThread() {
		start(ClassPreloaderTests::slowly, () -> await().until(() -> !this.asked.isEmpty()));
		assertThat(isRunning()).isFalse();
		assertThat(this.asked).doesNotContain("dev.toolcall.chat.Loop");
	}

	@Test
	void aFailedStartLeavesNoThread() {
		assertThatIllegalStateException().isThrownBy(() -> start(ClassPreloaderTests::slowly, () -> {
			await().until(() -> !this.asked.isEmpty());
			throw new IllegalStateException("No database");
		})).withMessage("No database");
		assertThat(isRunning()).isFalse();
	}

	@ParameterizedTest
	@ValueSource(strings = { "false", "${set.by.a.later.source}" })
	void nothingIsLoadedUnlessToolcallIsOn(String enabled) {
		start(UnaryOperator.identity(), ClassPreloaderTests::awaitTheEnd, "--toolcall.enabled=" + enabled);
		assertThat(this.asked).isEmpty();
	}

	@Test
	void springBootsSwitchTurnsItOff() {
		System.setProperty("spring.backgroundpreinitializer.ignore", "true");
		try {
			start(UnaryOperator.identity(), ClassPreloaderTests::awaitTheEnd);
		}
		finally {
			System.clearProperty("spring.backgroundpreinitializer.ignore");
		}
		assertThat(this.asked).isEmpty();
	}

	private void start(UnaryOperator<String> lookUp, Runnable meanwhile, String... arguments) {
		start(new WatchedLoader(this.asked, lookUp), meanwhile, arguments);
	}

	private void start(ClassLoader loader, Runnable meanwhile, String... arguments) {
		new SpringApplicationBuilder(Application.class).web(WebApplicationType.NONE)
			.bannerMode(Banner.Mode.OFF)
			.resourceLoader(new DefaultResourceLoader(loader))
			.initializers((ConfigurableApplicationContext context) -> meanwhile.run())
			.run(arguments)
			.close();
	}

	private static String slowly(String name) {
		LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
		return name;
	}

	private static void awaitTheEnd() {
		await().atMost(Duration.ofMinutes(1)).until(() -> !isRunning());
	}

	private static boolean isRunning() {
		return Thread.getAllStackTraces().keySet().stream().anyMatch((thread) -> thread.getName().equals(THREAD));
	}

	private static List<String> listed() throws IOException {
		return new ClassPathResource("preloaded-classes.txt", ClassPreloaderTests.class)
			.getContentAsString(StandardCharsets.UTF_8)
			.lines()
			.toList();
	}

	static class Application {

	}

	private static final class WatchedLoader extends ClassLoader {

		static {
			registerAsParallelCapable();
		}

		private final List<String> asked;

		private final UnaryOperator<String> lookUp;

		WatchedLoader(List<String> asked, UnaryOperator<String> lookUp) {
			super(ClassPreloaderTests.class.getClassLoader());
			this.asked = asked;
			this.lookUp = lookUp;
		}

		void define(String name, byte[] bytes) {
			defineClass(name, bytes, 0, bytes.length);
		}

		@Override
		public Class<?> loadClass(String name) throws ClassNotFoundException {
			if (!Thread.currentThread().getName().equals(THREAD)) {
				return super.loadClass(name);
			}
			this.asked.add(name);
			return super.loadClass(this.lookUp.apply(name));
		}

	}

}
