-- Written by drizzle-kit 0.31.11 with drizzle-orm 0.45.4: drizzle-kit generate --dialect sqlite.
CREATE TABLE `events` (
	`id` text PRIMARY KEY NOT NULL,
	`title` text NOT NULL,
	`description` text DEFAULT '' NOT NULL,
	`location` text,
	`source` text DEFAULT 'local' NOT NULL,
	`tags` text,
	`is_task` integer DEFAULT false NOT NULL,
	`is_important` integer DEFAULT false,
	`archived` integer DEFAULT false NOT NULL,
	`start_time` integer,
	`created_at` integer DEFAULT (unixepoch() * 1000) NOT NULL,
	`updated_at` text DEFAULT (CURRENT_TIMESTAMP) NOT NULL
);
--> statement-breakpoint
CREATE INDEX `open_tasks` ON `events` (`start_time`) WHERE is_task = 1;
