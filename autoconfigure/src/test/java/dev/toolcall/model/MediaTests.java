package dev.toolcall.model;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.Charset;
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

	@ParameterizedTest
	@ValueSource(strings = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" })
	void aByteOrderMarkCountsForMoreThanALabel(String charset) {
		byte[] bytes = "\uFEFFblå".getBytes(Charset.forName(charset));
		for (String label : new String[] { null, "text/plain; charset=iso-8859-1", "text/plain; charset=_" }) {
			assertThat(Media.of(bytes, label)).extracting(Media::type, Media::text)
				.containsExactly("text/plain", "blå");
		}
	}

	@Test
	void textIsReadAsWindowsSavesAndLabelsIt() {
		String table = "part;price\r\nblå;3,50\r\n".repeat(100);
		for (Media file : List.of(Media.of(table.getBytes(StandardCharsets.UTF_8), "application/vnd.ms-excel"),
				upload("PARTS.CSV", table.getBytes(StandardCharsets.UTF_16LE)),
				upload("parts.txt", (table + "\u001a").getBytes(StandardCharsets.UTF_8)))) {
			assertThat(file.kind()).isEqualTo(MediaKind.TEXT);
			assertThat(file.facts().genuine()).isTrue();
			assertThat(file.text()).isEqualTo(table);
		}
		assertThat(upload("a.txt", Samples.image("bmp", 2, 2)).kind()).isEqualTo(MediaKind.OTHER);
		assertThat(upload("a.txt", Arrays.copyOfRange(Samples.image("jpeg", 4, 4), 2, 402)).facts().genuine())
			.isFalse();
	}

	@Test
	void aPdfIsKnownAfterBytesBeforeItsHeaderButNotInATextOrAnArchive() {
		String pdf = "%PDF-1.7\r\n1 0 obj\n<</Type/Page>>";
		byte[] late = ("<b>Warning</b>: headers already sent\n" + pdf).getBytes(StandardCharsets.UTF_8);
		assertThat(List.of(upload("download", late), upload("a.pdf", late), Media.of(late, "application/x-download")))
			.allMatch((file) -> file.kind() == MediaKind.PDF && file.facts().genuine());
		assertThat(upload("server.txt", late).kind()).isEqualTo(MediaKind.TEXT);
		assertThat(upload("README", "A PDF begins with %PDF-1.7 or so".getBytes()).kind()).isEqualTo(MediaKind.TEXT);
		assertThat(upload("a.zip", ("PK\3\4\24\0" + pdf).getBytes()).kind()).isEqualTo(MediaKind.OTHER);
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

	private static Media upload(String name, byte[] bytes) {
		return Media.of(new MockMultipartFile("f", name, null, bytes).getResource());
	}

}
