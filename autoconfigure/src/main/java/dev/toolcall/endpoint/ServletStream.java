package dev.toolcall.endpoint;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.SignalType;
import reactor.core.scheduler.Schedulers;

import org.springframework.web.filter.ShallowEtagHeaderFilter;

/**
 * Writes a stream to a servlet's response. It ends the request itself: Spring's emitters
 * dispatch it again, which a filter chain that signs in once for each request refuses.
 */
final class ServletStream extends BaseSubscriber<byte[]> implements AsyncListener {

	private static final Log logger = LogFactory.getLog(ServletStream.class);

	private final AsyncContext async;

	private final OutputStream output;

	/** The container gives a response that has ended to another request. */
	private final Lock writing = new ReentrantLock();

	private boolean ended;

	private ServletStream(AsyncContext async, OutputStream output) {
		this.async = async;
		this.output = output;
	}

	static void start(Flux<byte[]> stream, HttpServletRequest request, HttpServletResponse response)
			throws IOException {
		ShallowEtagHeaderFilter.disableContentCaching(request);
		OutputStream output = response.getOutputStream();
		AsyncContext async = request.startAsync(request, response);
		async.setTimeout(0);
		ServletStream subscriber = new ServletStream(async, output);
		async.addListener(subscriber);
		// Committed here, so that no filter sets a header while another thread writes.
		subscriber.write(new byte[0]);
		// A slow client holds up a write.
		stream.publishOn(Schedulers.boundedElastic(), 1).subscribe(subscriber);
	}

	@Override
	protected void hookOnNext(byte[] bytes) {
		write(bytes);
	}

	private void write(byte[] bytes) {
		this.writing.lock();
		try {
			if (!this.ended) {
				this.output.write(bytes);
				this.output.flush();
			}
		}
		catch (IOException | IllegalStateException ex) {
			logger.debug("The client has gone", ex);
			dispose();
		}
		finally {
			this.writing.unlock();
		}
	}

	@Override
	protected void hookOnError(Throwable error) {
		logger.warn("A stream failed, and is closed", error);
	}

	@Override
	protected void hookFinally(SignalType signal) {
		if (end()) {
			complete();
		}
	}

	private void complete() {
		try {
			this.async.complete();
		}
		catch (IllegalStateException ex) {
			logger.debug("The request has ended already", ex);
		}
	}

	private boolean end() {
		this.writing.lock();
		try {
			boolean first = !this.ended;
			this.ended = true;
			return first;
		}
		finally {
			this.writing.unlock();
		}
	}

	@Override
	public void onComplete(AsyncEvent event) {
		end();
		dispose();
	}

	@Override
	public void onError(AsyncEvent event) {
		onComplete(event);
		// Or the container would dispatch to its error page.
		complete();
	}

	@Override
	public void onTimeout(AsyncEvent event) {
		onError(event);
	}

	@Override
	public void onStartAsync(AsyncEvent event) {
	}

}
