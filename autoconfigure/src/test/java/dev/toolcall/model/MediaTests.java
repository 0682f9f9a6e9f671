package dev.toolcall.model;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

import dev.toolcall.support.Samples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.UrlResource;
import org.springframework.mock.web.MockMultipartFile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

class MediaTests {

	@ParameterizedTest
	@ValueSource(strings = { "png", "jpeg", "gif" })
	void theBytesTellTheTypeAndTheSize(String format) {
		byte[] bytes = Samples.image(format, 30, 9000);
		Media upload = Media.of(new MockMultipartFile("f", "C:\\scans\\a.pdf", "text/plain", bytes).getResource());
		assertThat(upload).isEqualTo(Media.of(bytes, "application/pdf").named("a.pdf"));
		assertThat(upload.type()).isEqualTo("image/" + format);
		assertThat(upload.size()).isEqualTo(bytes.length);
		assertThat(upload.facts().pixels()).isEqualTo(9000);
		assertThat(upload.bytes()).isEqualTo(bytes);
	}

	@Test
	void aDamagedImageIsNoFailure() {
		Random random = new Random(1);
		byte[] webp = "RIFF\0\0\0\0WEBPVP8X\n\0\0\0\0\0\0\0\t\0\0\0\1\0".getBytes(StandardCharsets.ISO_8859_1);
		assertThat(Media.of(webp, null).facts().pixels()).isEqualTo(257);
		for (byte[] whole : List.of(webp, Samples.image("jpeg", 4, 4), Samples.image("png", 4, 4))) {
			for (int i = 0; i < 300; i++) {
				byte[] bytes = Arrays.copyOf(whole, 13 + random.nextInt(whole.length));
				bytes[12 + random.nextInt(bytes.length - 12)] = (byte) random.nextInt();
				assertThat(Media.of(bytes, null).kind()).isEqualTo(MediaKind.IMAGE);
			}
		}
	}

	@Test
	void textIsKnownByItsBytesAndReadInItsCharset() {
		assertThat(Media.of(new MockMultipartFile("f", "run.sh", null, "ls".getBytes()).getResource()).type())
			.isEqualTo("text/plain");
		assertThat(Media.of("blå".getBytes(StandardCharsets.ISO_8859_1), "Text/CSV; charset=latin1").text())
			.isEqualTo("blå");
		assertThat(Media.of("blå".getBytes(StandardCharsets.UTF_16), null).text()).isEqualTo("blå");
	}

	@Test
	void aStreamIsReadOnceAndNeverPassesForLessThanItWas() {
		byte[] bytes = Samples.pdf("a", 5000).bytes();
		Media whole = Media.of(new InputStreamResource(new ByteArrayInputStream(bytes)));
		assertThat(whole.size()).isEqualTo(-1);
		assertThat(whole.bytes()).isEqualTo(bytes).isEqualTo(whole.named("b").bytes());
		Media spent = Media.of(new InputStreamResource(new ByteArrayInputStream(bytes)));
		assertThatIllegalStateException().isThrownBy(() -> spent.load(2000));
		assertThatIllegalStateException().isThrownBy(spent::bytes);
	}

	@Test
	void nothingIsFetched() {
		for (String address : List.of("http://127.0.0.1/a.png", "file:/a.png", "https://me:pw@127.0.0.1/a.png",
				"a.png")) {
			assertThatIllegalArgumentException().isThrownBy(() -> Media.of(URI.create(address), "image/png"));
		}
		UrlResource remote = new UrlResource(UrlResource.from("https://127.0.0.1/a.png").getURL()) {

			@Override
			public InputStream getInputStream() {
				throw new AssertionError("Fetched");
			}

		};
		assertThatIllegalArgumentException().isThrownBy(() -> Media.of(remote))
			.withMessageContaining("fetches no file");
	}

	@Test
	void jacksonKeepsAMessagesFilesAndToStringShowsNone() {
		Message message = Message
			.user("See", Samples.pdf("a.pdf", 20 << 20), Samples.text("b\n.txt", "secret"),
					Media.of(URI.create("https://files.example/c.png?key=secret"), "image/png"))
			.asUntrusted();
		JsonMapper mapper = JsonMapper.shared();
		assertThat(mapper.readValue(mapper.writeValueAsString(message), Message.class)).isEqualTo(message);
		assertThat(message).hasToString("USER[See [Media[a.pdf, application/pdf, 20971520 bytes], "
				+ "Media[b_.txt, text/plain, 6 bytes], Media[c.png, image/png]]]");
		assertThat(mapper.writeValueAsString(Message.user("Hi"))).doesNotContain("media");
	}

}
