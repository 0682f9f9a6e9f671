package dev.toolcall.interop

import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatException
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.extension.ExtendWith
import org.springframework.boot.test.system.CapturedOutput
import org.springframework.boot.test.system.OutputCaptureExtension
import java.io.File
import java.net.URLClassLoader

/** Each test runs a script in a class loader that lacks some jars. */
@ExtendWith(OutputCaptureExtension::class)
class MissingKotlinLibraryTests {

	@Test
	fun kotlinReflectIsEnoughForAllButCoroutinesAndTheDefaultsOfDataClasses(output: CapturedOutput) {
		without("jackson-module-kotlin", "kotlinx-coroutines") { run ->
			run(WithReflection::class.java)
			assertThat(output).contains("Property 'size' of", "Add tools.jackson.module:jackson-module-kotlin")
			assertThatException().isThrownBy { run(Suspending::class.java) }
				.withMessageContaining("Add org.jetbrains.kotlinx:kotlinx-coroutines-reactor")
		}
	}

	@Test
	fun withoutKotlinReflectADefaultArgumentIsRequired(output: CapturedOutput) {
		without("jackson-module-kotlin", "kotlinx-coroutines", "kotlin-reflect") { run -> run(WithoutReflection::class.java) }
		assertThat(output).contains("Add org.jetbrains.kotlin:kotlin-reflect")
	}

	private fun without(vararg jars: String, test: ((Class<out Runnable>) -> Unit) -> Unit) {
		val path = System.getProperty("java.class.path").split(File.pathSeparator).map(::File)
		val kept = path.filter { file -> jars.none(file.name::startsWith) }.map { it.toURI().toURL() }
		val thread = Thread.currentThread()
		val before = thread.contextClassLoader
		URLClassLoader(kept.toTypedArray(), ClassLoader.getPlatformClassLoader()).use { loader ->
			thread.contextClassLoader = loader
			try {
				test { script -> (loader.loadClass(script.name).getConstructor().newInstance() as Runnable).run() }
			}
			finally {
				thread.contextClassLoader = before
			}
		}
	}

	class WithReflection : Runnable {
		override fun run() {
			val tools = Calls.of(Tools())
			assertThat(tools.call("order", "{'skus':['A-1'],'way':{'type':'Pickup'}}")).isEqualTo("[Sku(code=A-1)] Pickup 5")
			assertThat(tools.call("search", "{'search':{'word':'a','size':1}}")).isEqualTo(1)
			tools.refusal("search", "{'search':{'word':'a'}}").contains("search.size: is required")
		}

		class Tools {
			fun order(skus: List<KotlinArgumentTests.Sku>, way: KotlinArgumentTests.Way, count: Int = 5) = "$skus $way $count"

			fun search(search: KotlinArgumentTests.Search) = search.size
		}
	}

	class WithoutReflection : Runnable {
		override fun run() {
			val tools = Calls.of(Tools())
			assertThat(tools.call("top", "{'count':1}")).isEqualTo(1)
			tools.refusal("top", "{}").contains("count: is required")
		}

		class Tools {
			fun top(count: Int = 5) = count
		}
	}

	class Suspending : Runnable {
		override fun run() {
			Calls.of(Tools())
		}

		class Tools {
			suspend fun later() = 1
		}
	}

}
