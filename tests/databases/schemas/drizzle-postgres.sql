-- Written by drizzle-kit 0.31.11 with drizzle-orm 0.45.4: drizzle-kit generate --dialect postgresql.
CREATE TYPE "public"."source" AS ENUM('local', 'outlook');--> statement-breakpoint
CREATE TABLE "events" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"title" varchar(200) NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"location" text,
	"source" "source" DEFAULT 'local' NOT NULL,
	"tags" text[] DEFAULT '{}'::text[] NOT NULL,
	"eventlog" jsonb,
	"is_task" boolean DEFAULT false NOT NULL,
	"is_important" boolean DEFAULT false,
	"archived" boolean DEFAULT false NOT NULL,
	"start_time" timestamp with time zone,
	"created_at" timestamp DEFAULT now() NOT NULL,
	"updated_at" timestamp DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE INDEX "open_tasks" ON "events" USING btree ("start_time") WHERE "events"."is_task";
