-- The migrator has already made the schema, for its own table.
CREATE SCHEMA IF NOT EXISTS "tidegate";
--> statement-breakpoint
CREATE TABLE "tidegate"."computed" (
	"key" text PRIMARY KEY NOT NULL,
	"dataset_id" text NOT NULL,
	"data" "bytea" NOT NULL,
	"bytes" integer NOT NULL,
	"used_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tidegate"."datasets" (
	"id" text PRIMARY KEY NOT NULL,
	"revision" uuid DEFAULT gen_random_uuid() NOT NULL,
	"added_at" timestamp with time zone DEFAULT now() NOT NULL,
	"title" text NOT NULL,
	"description" text,
	"author" text,
	"licence" text,
	"citation" text,
	"problems" jsonb NOT NULL,
	"definition" jsonb NOT NULL,
	"about_files" jsonb NOT NULL,
	"source_problems" jsonb NOT NULL,
	"trusted_hosts" jsonb,
	"refresh_seconds" integer,
	"refresh_due_at" timestamp with time zone,
	"refreshed_at" timestamp with time zone DEFAULT now() NOT NULL,
	"refresh_problem" text,
	"region_set_id" text,
	"file_count" integer NOT NULL,
	"west" double precision,
	"south" double precision,
	"east" double precision,
	"north" double precision,
	"start" text,
	"end" text,
	"start_key" double precision,
	"end_key" double precision,
	"words" "tsvector" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tidegate"."files" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"location" text NOT NULL,
	"version" text,
	"listed_as" text,
	"problem" text,
	CONSTRAINT "files_dataset_id_position_pk" PRIMARY KEY("dataset_id","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."grids" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"description" jsonb NOT NULL,
	"numbers" "bytea" NOT NULL,
	CONSTRAINT "grids_dataset_id_position_pk" PRIMARY KEY("dataset_id","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."holdings" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"file" integer NOT NULL,
	"name" text NOT NULL,
	"units" text,
	"long_name" text,
	"standard_name" text,
	"class_labels" jsonb,
	"level_count" integer,
	"problem" text,
	"stored_name" text NOT NULL,
	"is_upward" boolean,
	"grid" integer,
	"level" double precision,
	"calendar" text,
	"stamps" "bytea",
	"bounds" "bytea",
	"climatology" boolean,
	CONSTRAINT "holdings_dataset_id_file_position_pk" PRIMARY KEY("dataset_id","file","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."job_parts" (
	"job_id" uuid NOT NULL,
	"name" text NOT NULL,
	"position" integer NOT NULL,
	"data" "bytea" NOT NULL,
	CONSTRAINT "job_parts_job_id_name_position_pk" PRIMARY KEY("job_id","name","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."jobs" (
	"id" uuid PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"state" text DEFAULT 'QUEUED' NOT NULL,
	"progress" double precision DEFAULT 0 NOT NULL,
	"hosts" jsonb,
	"notify" jsonb,
	"is_notified" boolean DEFAULT false NOT NULL,
	"format" text,
	"bytes" double precision,
	"error" jsonb,
	"warnings" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"provenance" jsonb,
	"submitted_at" timestamp with time zone DEFAULT now() NOT NULL,
	"finished_at" timestamp with time zone,
	"expires_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "tidegate"."observations" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"name" text NOT NULL,
	"units" text,
	"long_name" text,
	"standard_name" text,
	"class_labels" jsonb,
	"level_count" integer,
	"problem" text,
	"lons" "bytea" NOT NULL,
	"lats" "bytea" NOT NULL,
	"depths" "bytea",
	"times" "bytea",
	"values" "bytea" NOT NULL,
	CONSTRAINT "observations_dataset_id_position_pk" PRIMARY KEY("dataset_id","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."region_sets" (
	"id" text PRIMARY KEY NOT NULL,
	"revision" uuid DEFAULT gen_random_uuid() NOT NULL,
	"added_at" timestamp with time zone DEFAULT now() NOT NULL,
	"title" text NOT NULL,
	"description" text,
	"author" text,
	"licence" text,
	"citation" text,
	"problems" jsonb NOT NULL,
	"region_count" integer NOT NULL,
	"unions" jsonb DEFAULT '[]'::jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tidegate"."regions" (
	"set_id" text NOT NULL,
	"position" integer NOT NULL,
	"name" text NOT NULL,
	"shape" "bytea" NOT NULL,
	"area_km2" double precision NOT NULL,
	"warnings" jsonb NOT NULL,
	CONSTRAINT "regions_set_id_position_pk" PRIMARY KEY("set_id","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."submissions" (
	"id" uuid PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"state" text DEFAULT 'PENDING' NOT NULL,
	"name" text NOT NULL,
	"title" text,
	"region_set" text,
	"members" jsonb,
	"table_file" "bytea",
	"description_file" "bytea",
	"script" text,
	"note" text,
	"contact" text,
	"warnings" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"reply" text,
	"client" text NOT NULL,
	"submitted_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tidegate"."table_values" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"name" text NOT NULL,
	"units" text,
	"long_name" text,
	"standard_name" text,
	"class_labels" jsonb,
	"level_count" integer,
	"problem" text,
	"members" jsonb,
	"calendar" text,
	"stamps" "bytea",
	"bounds" "bytea",
	"climatology" boolean,
	"values" "bytea" NOT NULL,
	"missing_fractions" "bytea" NOT NULL,
	CONSTRAINT "table_values_dataset_id_position_pk" PRIMARY KEY("dataset_id","position")
);
--> statement-breakpoint
CREATE TABLE "tidegate"."terms" (
	"term" text PRIMARY KEY NOT NULL,
	"standard_names" jsonb NOT NULL,
	"names" jsonb NOT NULL,
	"units" jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tidegate"."variables" (
	"dataset_id" text NOT NULL,
	"position" integer NOT NULL,
	"name" text NOT NULL,
	"units" text,
	"long_name" text,
	"standard_name" text,
	"class_labels" jsonb,
	"level_count" integer,
	"problem" text,
	"is_direction" boolean,
	"expression" text,
	CONSTRAINT "variables_dataset_id_position_pk" PRIMARY KEY("dataset_id","position")
);
--> statement-breakpoint
ALTER TABLE "tidegate"."datasets" ADD CONSTRAINT "datasets_region_set_id_region_sets_id_fk" FOREIGN KEY ("region_set_id") REFERENCES "tidegate"."region_sets"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."files" ADD CONSTRAINT "files_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."grids" ADD CONSTRAINT "grids_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."holdings" ADD CONSTRAINT "holdings_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."holdings" ADD CONSTRAINT "holdings_file" FOREIGN KEY ("dataset_id","file") REFERENCES "tidegate"."files"("dataset_id","position") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."job_parts" ADD CONSTRAINT "job_parts_job_id_jobs_id_fk" FOREIGN KEY ("job_id") REFERENCES "tidegate"."jobs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."observations" ADD CONSTRAINT "observations_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."regions" ADD CONSTRAINT "regions_set_id_region_sets_id_fk" FOREIGN KEY ("set_id") REFERENCES "tidegate"."region_sets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."table_values" ADD CONSTRAINT "table_values_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tidegate"."variables" ADD CONSTRAINT "variables_dataset_id_datasets_id_fk" FOREIGN KEY ("dataset_id") REFERENCES "tidegate"."datasets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "datasets_words" ON "tidegate"."datasets" USING gin ("words");--> statement-breakpoint
-- Doubles do not compress, and trying is slow.
ALTER TABLE "tidegate"."computed" ALTER COLUMN "data" SET STORAGE EXTERNAL;
