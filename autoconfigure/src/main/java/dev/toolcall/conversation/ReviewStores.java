package dev.toolcall.conversation;

import javax.sql.DataSource;

import dev.toolcall.Internal;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Finds the place for reviews, which is that of the conversations wherever it can be.
 */
@Internal
public final class ReviewStores {

	private static final Log logger = LogFactory.getLog(ReviewStores.class);

	private static final boolean JDBC = ClassUtils.isPresent("org.springframework.jdbc.core.RowMapper",
			ReviewStores.class.getClassLoader());

	private ReviewStores() {
	}

	public static ReviewStore beside(ConversationStore conversations, BeanFactory beans) {
		if (conversations instanceof InMemoryConversationStore memory) {
			return memory.reviews();
		}
		if (JDBC && conversations instanceof JdbcConversationStore jdbc) {
			return new JdbcReviewStore(jdbc.database());
		}
		DataSource dataSource = JDBC ? beans.getBeanProvider(DataSource.class).getIfUnique() : null;
		if (dataSource != null) {
			return beside(new JdbcConversationStore(dataSource), beans);
		}
		logger.warn("The application has a ConversationStore of its own and no DataSource, so reviews are kept in "
				+ "this process: other nodes do not see them, and a restart loses them. Add a DataSource.");
		return new InMemoryConversationStore().reviews();
	}

}
