package dev.toolcall.web;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;

import dev.toolcall.model.Media;
import dev.toolcall.model.ModelException.Reason;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

import static dev.toolcall.web.ChatNode.send;
import static dev.toolcall.web.Warehouse.model;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

class WebChatFileTests extends AbstractWebChatTests {

	@Test
	void attachedFilesReachTheModelAndComeBackAfterAReload() {
		model.fail(Reason.PROVIDER, "Down").answer("A leak.");
		byte[] png = Base64.getDecoder().decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAA=");
		byte[] pdf = pdf(8);
		Tab tab = this.node.tab()
			.call("sendMessage", Map.of("files",
					List.of(file("leak.png", "image/png", png), file("bill.pdf", "application/pdf", pdf))));
		JsonNode sent = tab.state().at("/messages/0/parts");
		assertThat(tab.reload().regenerate().view()).containsExactly("user: file | file", "assistant: A leak.");
		assertThat(tab.state().at("/messages/0/parts")).isEqualTo(sent);
		assertThat(model.lastRequest().messages().get(1).media()).extracting(Media::name, Media::bytes)
			.containsExactly(tuple("leak.png", png), tuple("bill.pdf", pdf));
	}

	@Test
	void reloadReturnsTheNewest32MegabytesOfFilesAndNamesTheRest() {
		String message = "{'id':'%s','message':{'id':'%2$s','role':'user','parts':[{'type':'file','filename':'%2$s','url':'%3$s'}]}}";
		String small = dataUrl("application/pdf", pdf(8));
		String half = dataUrl("application/pdf", pdf(16 << 20));
		for (String name : List.of("a.pdf", "b.pdf", "c.pdf")) {
			model.answer("Read.");
			send(this.node.post(message.formatted(this.id, name, name.equals("a.pdf") ? small : half))
				.uri(URI.create(this.node.url("/roomy"))));
		}
		JsonNode messages = json(send(this.node.request("ann", "/roomy/" + this.id)));
		assertThat(messages.at("/0/parts/0").toString()).isEqualTo("""
				{"type":"data-omitted-file","data":{"mediaType":"application/pdf","filename":"a.pdf"}}""");
		assertThat(messages.findValuesAsString("url")).map(half::equals).containsExactly(true, true);
		send(this.node.request("ann", "/roomy/" + this.id).DELETE());
	}

	@Test
	void fileThatIsElsewhereBrokenOrTooLargeIsRefusedAndNothingIsStored() {
		String message = "{'id':'" + this.id
				+ "','message':{'id':'m','role':'user','parts':[{'type':'file','mediaType':'image/png','url':'%s'}]}}";
		for (String url : List.of(this.node.url("/photo.png"), "https://127.0.0.1:9/a.png", "data:image/png,raw",
				"data:image/png;base64,***", "data:image/png;base64,", "data:application/zip;base64,UEsDBAAAAAA=")) {
			assertProblem(send(this.node.post(message.formatted(url))), 400);
		}
		assertProblem(send(this.node.post(message.formatted("data:text/plain;base64," + "YWFh".repeat(4000)))), 413);
		assertProblem(send(this.node.request("ann", "/api/chat/" + this.id)), 404);
		assertThat(send(this.node.request("ann", "/api/chat")).body()).doesNotContain(this.id);
	}

	private static Map<String, String> file(String name, String type, byte[] bytes) {
		return Map.of("type", "file", "filename", name, "mediaType", type, "url", dataUrl(type, bytes));
	}

	private static String dataUrl(String type, byte[] bytes) {
		return "data:" + type + ";base64," + Base64.getEncoder().encodeToString(bytes);
	}

	private static byte[] pdf(int size) {
		return Arrays.copyOf("%PDF-1.7".getBytes(StandardCharsets.US_ASCII), size);
	}

}
