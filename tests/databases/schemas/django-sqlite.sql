-- Written by Django 5.2.20 on sqlite: schema_editor(collect_sql=True).create_model(), which is what
-- sqlmigrate prints, for Django's own table of migrations and a model Event.
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
CREATE TABLE "events" ("id" varchar(36) NOT NULL PRIMARY KEY, "title" varchar(200) NOT NULL, "description" text NOT NULL, "location" varchar(200) NOT NULL, "source" varchar(10) NOT NULL, "tags" text NOT NULL CHECK ((JSON_VALID("tags") OR "tags" IS NULL)), "is_task" bool NOT NULL, "is_important" bool NOT NULL, "archived" bool NOT NULL, "position" integer unsigned NULL CHECK ("position" >= 0), "start_time" datetime NULL, "created_at" datetime NOT NULL, "updated_at" datetime NOT NULL, "parent_event_id" varchar(36) NULL REFERENCES "events" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE INDEX "events_is_task_b7387046" ON "events" ("is_task");
CREATE INDEX "events_parent_event_id_1720ae84" ON "events" ("parent_event_id");
