package example

import dev.toolcall.chat.ChatOrchestrator
import dev.toolcall.tool.Tool
import kotlinx.coroutines.delay
import kotlinx.coroutines.reactor.awaitSingle

import org.springframework.beans.factory.getBean
import org.springframework.boot.autoconfigure.SpringBootApplication
import org.springframework.boot.runApplication
import org.springframework.stereotype.Service

@JvmInline
value class Sku(val code: String)

data class Reservation(val sku: Sku, val count: Int)

@Service
class Stock {

	@Tool(description = "Reserve an article.")
	suspend fun reserve(sku: Sku, count: Int = 5): Reservation {
		delay(1)
		return Reservation(sku, count)
	}

	/** Described only here on purpose: the check expects the warning. */
	@Tool
	fun restock() = "Ordered"

}

@SpringBootApplication(proxyBeanMethods = false)
class App

suspend fun main(args: Array<String>) {
	runApplication<App>(*args).use { context ->
		val request = context.getBean<ChatOrchestrator>().request().user("""reserve {"sku":"A-1"}""")
		println("> " + request.callAsync().awaitSingle().text())
	}
}
