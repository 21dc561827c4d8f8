-- The image runs this at its first start. The password goes to a user who owns only the log's database.
\getenv password POSTGRES_PASSWORD
CREATE ROLE kulkutie LOGIN PASSWORD :'password';
CREATE DATABASE kulkutie OWNER kulkutie ENCODING 'UTF8';
ALTER ROLE postgres PASSWORD NULL;
