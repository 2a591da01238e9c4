# From the repository's root: docker build -f deploy/Dockerfile -t lsgo .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /opt/lsgo
# A new volume at /certificates takes its owner from this folder.
RUN install -d -o "$APP_UID" /certificates /work
ENV PATH=/opt/lsgo:$PATH
USER $APP_UID
WORKDIR /work
ENTRYPOINT ["lsgo"]
