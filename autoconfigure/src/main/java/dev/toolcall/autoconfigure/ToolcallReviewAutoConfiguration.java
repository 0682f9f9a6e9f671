package dev.toolcall.autoconfigure;

import dev.toolcall.chat.ActiveRuns;
import dev.toolcall.chat.DefaultReviews;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.ReviewStores;
import dev.toolcall.review.ReviewDesk;
import dev.toolcall.review.ReviewIntake;
import dev.toolcall.review.ReviewLedger;
import dev.toolcall.review.ReviewOutcomes;
import dev.toolcall.review.ReviewRules;
import dev.toolcall.review.ReviewSecurity;
import dev.toolcall.review.ReviewUpkeep;
import dev.toolcall.review.ReviewedToolsCheck;
import dev.toolcall.review.Reviews;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolRuntime;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Auto-configuration for {@link Reviews}.
 */
@AutoConfiguration(after = { ToolcallAutoConfiguration.class, ToolcallSecurityAutoConfiguration.class })
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnBean(ToolRuntime.class)
public final class ToolcallReviewAutoConfiguration {

	@Bean
	ReviewedToolsCheck toolcallReviewedToolsCheck(ToolRegistry toolRegistry, ObjectProvider<ReviewRules> rules) {
		return new ReviewedToolsCheck(toolRegistry, rules.getIfAvailable());
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnBean(ReviewSecurity.class)
	static class WithSecurity {

		@Bean
		ReviewLedger toolcallReviewLedger(ObjectProvider<ConversationStore> store, ConversationProperties properties,
				ToolRuntime runtime, ApplicationContext context) {
			return new ReviewLedger(() -> ReviewStores.beside(store.getObject(), context),
					new ReviewLedger.Settings(properties.approvalExpiry(), properties.lease(), properties.retention()),
					runtime.runner().threads(), context);
		}

		@Bean
		ReviewRules toolcallReviewRules(ReviewSecurity security, ToolRegistry toolRegistry) {
			return new ReviewRules(security, toolRegistry);
		}

		@Bean
		ReviewIntake toolcallReviewIntake(ReviewLedger ledger, ReviewRules rules, ReviewSecurity security,
				ToolRegistry toolRegistry) {
			return new ReviewIntake(ledger, rules, security, toolRegistry);
		}

		@Bean
		ReviewOutcomes toolcallReviewOutcomes(ReviewLedger ledger) {
			return new ReviewOutcomes(ledger);
		}

		@Bean
		ReviewDesk toolcallReviewDesk(ReviewLedger ledger, ReviewRules rules, ReviewSecurity security,
				ToolRegistry toolRegistry) {
			return new ReviewDesk(ledger, rules, security, toolRegistry);
		}

		@Bean
		ReviewUpkeep toolcallReviewUpkeep(ReviewLedger ledger, ReviewDesk desk, ToolRegistry toolRegistry) {
			return new ReviewUpkeep(ledger, desk, toolRegistry, ActiveRuns.PHASE);
		}

		@Bean
		@ConditionalOnMissingBean
		Reviews toolcallReviews(ReviewDesk desk) {
			return new DefaultReviews(desk);
		}

	}

}
