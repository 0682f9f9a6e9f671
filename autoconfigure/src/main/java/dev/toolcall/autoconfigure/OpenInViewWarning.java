package dev.toolcall.autoconfigure;

import dev.toolcall.conversation.ConversationException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.util.ClassUtils;

/**
 * Warns at start-up that JPA's open-in-view can starve the JDBC store, which otherwise
 * shows only under load.
 */
final class OpenInViewWarning implements SmartInitializingSingleton {

	private static final Log logger = LogFactory.getLog(OpenInViewWarning.class);

	private static final String OPEN_IN_VIEW = "org.springframework.orm.jpa.support.OpenEntityManagerInViewInterceptor";

	private final ListableBeanFactory beans;

	OpenInViewWarning(ListableBeanFactory beans) {
		this.beans = beans;
	}

	@Override
	public void afterSingletonsInstantiated() {
		if (ClassUtils.isPresent(OPEN_IN_VIEW, null) && this.beans
			.getBeanNamesForType(ClassUtils.resolveClassName(OPEN_IN_VIEW, null), true, false).length > 0) {
			logger.warn("JPA's open-in-view is on, and conversations are stored through the application's pool. "
					+ ConversationException.HELD_CONNECTIONS);
		}
	}

}
