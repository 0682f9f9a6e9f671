package dev.toolcall.interop

import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test

class KotlinArgumentTests {

	data class Search(val word: String, val size: Int = 20)

	class Searches {

		fun search(search: Search, shelf: String?) = "$search on $shelf"

	}

	@Test
	fun aDataClassKeepsItsDefaultsAndANullableParameterIsOptional() {
		assertThat(Calls.of(Searches()).call("search", "{'search':{'word':'nut'}}"))
			.isEqualTo("Search(word=nut, size=20) on null")
	}

}
